# SPDX-License-Identifier: GPL-2.0
"""The host's half of the study: runs the guest, simulates its profiles and draws the result."""

import argparse
import csv
import json
import os
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path
from typing import Any

from tabulate import tabulate  # type: ignore[import]

from .structures import OWNER
from .workloads import WORKLOADS

HERE = Path(__file__).resolve().parent
OUTPUT = Path("build/study")
NAMES = {"ext4": "ext4", "xfs": "XFS", "btrfs": "Btrfs", "f2fs": "F2FS"}
# The same for every filesystem, so that one that writes more for an operation pays for it.
OPERATIONS_PER_SECOND = 1000
LEVELLERS = {"plain": "level=none", "levelled": "level=start-gap"}


def run_guest(options: argparse.Namespace) -> None:
    shutil.rmtree(OUTPUT, ignore_errors=True)
    subprocess.run(["userspace/guest/run", "--kernel", options.kernel, "--timeout", "14400",
                    "--share", str(OUTPUT), "--", sys.executable, "-B", "-m",
                    f"{__package__}.guest", str(options.operations), *NAMES], check=True)


def analyse(filesystem: str, workload: str, chips: int) -> dict[str, Any]:
    name = OUTPUT / f"{filesystem}-{workload}"
    summary = json.loads(name.with_suffix(".json").read_text())
    written = summary["bytes_written"] / summary["operations"]
    row = {"workload": workload, "filesystem": NAMES[filesystem], "bytes_per_operation": written,
           "flipped_share": summary["flipped_share"], "too_short": int(summary["too_short"])}
    for column, leveller in LEVELLERS.items():
        print(f"{name.name} {leveller}", file=sys.stderr)
        result = json.loads(subprocess.check_output(
            ["build/pcmctl", "sim", "--workload", f"{name}.profile", leveller, f"--runs={chips}",
             f"--rate={round(written * OPERATIONS_PER_SECOND)}/s", "--json"]))
        row[f"{column}_first"] = result["years_to_first_retirement"]
        row[f"{column}_life"] = result["years_to_worn_out"]
        row[f"{column}_warned"] = int(any("too short" not in text for text in result["warnings"]))
        if column == "plain":
            killers = Counter(run["first_killer"] for run in result["per_run"])
            page = killers.most_common(1)[0][0]
            row["dies_first"] = ("no one page" if page is None else
                                 OWNER[filesystem](OUTPUT / f"{filesystem}.img", page))
    return row


def time_text(years: float) -> str:
    for unit, in_a_year in (("years", 1), ("days", 365), ("hours", 365 * 24)):
        if years * in_a_year >= 1:
            return f"{float(f'{years * in_a_year:.3g}'):,g} {unit}"
    return f"{years * 365 * 24 * 60:.3g} minutes"


def table(rows: list[dict[str, Any]]) -> str:
    return tabulate(
        [[row["workload"], row["filesystem"] + " (s)" * row["too_short"],
          f"{row['bytes_per_operation'] / 1024:.1f}", f"{row['flipped_share']:.0%}",
          row["dies_first"], time_text(row["plain_first"]),
          *(time_text(row[f"{column}_life"]) + " (w)" * row[f"{column}_warned"]
            for column in LEVELLERS)] for row in rows],
        ["Workload", "Filesystem", "KiB", "Flipped", "Dies first", "After", "Life", "Start-Gap"],
        tablefmt="rst", disable_numparse=True)


def main() -> None:
    parser = argparse.ArgumentParser(prog="make study STUDY=", description=__doc__)
    parser.add_argument("--kernel", default="default")
    parser.add_argument("--operations", type=int, default=3000, help="in each recording")
    parser.add_argument("--chips", type=int, default=1)
    parser.add_argument("--reuse", action="store_true", help="simulate the last recordings again")
    options = parser.parse_args()
    os.environ["PATH"] += ":/usr/sbin:/sbin"

    if not options.reuse:
        run_guest(options)
    rows = [analyse(filesystem, workload, options.chips)
            for workload in WORKLOADS for filesystem in NAMES]
    with open(OUTPUT / "study.csv", "w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
    subprocess.run(["gnuplot", "--default-settings", str(HERE / "study.gp")], cwd=OUTPUT,
                   check=True)
    print(table(rows))
    print("\n(s): the recording is short. (w): the simulator warned.")
    print(f"The data and the picture are {OUTPUT}/study.csv and study.svg.", file=sys.stderr)


if __name__ == "__main__":
    main()
