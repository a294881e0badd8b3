# SPDX-License-Identifier: GPL-2.0
"""Compares bytes_to_worn_out of "sim --workload" with bytes_written of "replay --loop".

A case fails if the means over the chips differ by more than a tenth, and sim gave no warning.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import mean

from .cases import Case, draws, matrix
from .workloads import SIZE, make_trace

PCMCTL = str(Path(__file__).resolve().parents[2] / "build" / "pcmctl")
TOLERANCE = 0.1
BAD_SETTING = 2


def compare(case: Case, trace: Path, options: argparse.Namespace) -> tuple[str, float]:
    """Returns a verdict, and by what share fast-forward overstates the life."""
    words = [f"size={SIZE}", f"endurance={options.endurance}", "cov=0.2", *case.settings.split(),
             "--fill", case.fill, "--json"]
    fast = subprocess.run([PCMCTL, "sim", "--workload", str(trace), *words, "seed=1",
                           f"--runs={options.chips}", "--threads=1"],
                          capture_output=True, text=True)
    if fast.returncode == BAD_SETTING:
        return "refused", 0
    if fast.returncode:
        sys.exit(f"{case}: {fast.stderr}")
    lives = []
    for seed in range(1, options.chips + 1):
        exact = subprocess.run([PCMCTL, "replay", str(trace), "--loop", *words, f"seed={seed}"],
                               capture_output=True, text=True)
        if "would never wear" in exact.stderr:
            return "endless" if "--exact" in fast.stderr else "WRONG", 0
        if not exact.stdout:
            sys.exit(f"{case}: {exact.stderr}")
        lives.append(json.loads(exact.stdout)["bytes_written"])
    error = json.loads(fast.stdout)["bytes_to_worn_out"] / mean(lives) - 1
    if "--exact" in fast.stderr:
        return "warned", error
    return "agrees" if abs(error) <= TOLERANCE else "WRONG", error


def main() -> None:
    parser = argparse.ArgumentParser(prog="make agreement AGREEMENT=", description=__doc__)
    parser.add_argument("words", nargs="*", help="keep the cases that hold all of these")
    parser.add_argument("--random", type=int, metavar="N", help="N draws, in place of the matrix")
    parser.add_argument("--seed", type=int, default=1, help="of the draws")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="keep one case in N")
    parser.add_argument("--endurance", type=int, default=2000)
    parser.add_argument("--chips", type=int, default=4)
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    options = parser.parse_args()

    cases = draws(PCMCTL, options.random, options.seed) if options.random else matrix()
    cases = [case for case in cases if all(word in str(case) for word in options.words)]
    cases = cases[::options.every]
    if not cases:
        parser.error("no case holds all of those words")
    verdicts: Counter[str] = Counter()
    worst = 0.0
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(options.jobs) as pool:
        traces = {key: make_trace(Path(folder), *key)
                  for key in {(case.shape, case.unit) for case in cases}}
        results = pool.map(lambda case: compare(case, traces[case.shape, case.unit], options),
                           cases)
        for case, (verdict, error) in zip(cases, results):
            print(f"{verdict:8}{error:+8.1%}  {case}", flush=True)
            verdicts[verdict] += 1
            worst = max(worst, abs(error) * (verdict != "warned"))
    print(", ".join(f"{count} {verdict}" for verdict, count in verdicts.items())
          + f"; with no warning, the worst is off by {worst:.1%}")
    sys.exit(verdicts["WRONG"] > 0)


if __name__ == "__main__":
    main()
