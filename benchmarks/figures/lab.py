# SPDX-License-Identifier: GPL-2.0
"""Runs the product's own programs, and keeps what they print. Nothing is modelled here."""
import hashlib
import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Callable

from .samples import Samples

TOP = Path(__file__).resolve().parents[2]
PAPER_SETTINGS = "endurance=1e8 cov=0.25 line=512 meta_wear=off"
PAPER_PAGES = 2048
CHIPS = 4
# Where pages die independently, the papers' are shared out among the chips.
PAGES = PAPER_PAGES // CHIPS
PAGE_BITS = 32768
QUICK_PAGES = 12
QUICK_CHIPS = 2


@dataclass
class Bench:
    """What the command line chose."""

    programs: Path = TOP / "build"
    kept: Path = TOP / "build/figures/runs"
    reuse: bool = False
    quick: bool = False


BENCH = Bench()


@cache
def output_of(program: str, *arguments: str) -> Any:
    """The JSON that a program prints."""
    command = shlex.join([program, *arguments])
    kept = BENCH.kept / f"{hashlib.sha256(command.encode()).hexdigest()[:24]}.json"
    if BENCH.reuse and kept.exists():
        return json.loads(kept.read_text())["output"]
    done = subprocess.run([BENCH.programs / program, *arguments], capture_output=True, text=True,
                          check=False)
    if done.returncode:
        raise OSError(f"{command}: {done.stderr.strip() or f'status {done.returncode}'}")
    print(done.stderr or ".", end="", file=sys.stderr, flush=True)
    output = json.loads(done.stdout)
    BENCH.kept.mkdir(parents=True, exist_ok=True)
    kept.with_suffix(".new").write_text(json.dumps({"command": command, "output": output}))
    kept.with_suffix(".new").replace(kept)
    return output


def pcmctl(*arguments: str) -> Any:
    return output_of("pcmctl", *arguments, "--json")


def overhead_bits(scheme: str) -> int:
    return int(pcmctl("schemes", f"scheme={scheme}")["overhead_bits"])


def sized(pages: int, chips: int) -> tuple[str, int]:
    if BENCH.quick:
        pages, chips = min(pages, QUICK_PAGES), min(chips, QUICK_CHIPS)
    return f"size={4 * pages}K", chips


@dataclass(frozen=True)
class Outcome:
    """What "pcmctl sim --json" printed. Indexing gives a result, chip by chip."""

    json: dict[str, Any]

    def __getitem__(self, result: str) -> Samples:
        return Samples.of(run[result] for run in self.json["per_run"])

    def counter(self, name: str) -> Samples:
        return Samples.of(run["counters"][name] for run in self.json["per_run"])


def sim(settings: str, pages: int = PAGES, chips: int = CHIPS, write_width: int = PAGE_BITS,
        seed: int = 1) -> Outcome:
    """Wears out chips with the papers' settings, as changed by these."""
    size, chips = sized(pages, chips)
    return Outcome(pcmctl("sim", PAPER_SETTINGS, size, f"seed={seed}", settings.strip(),
                          f"--runs={chips}", f"--write-width={write_width}"))


@dataclass(frozen=True)
class Trial:
    """The array that a trial printed for each chip. Indexing gives an item, chip by chip."""

    chips: list[list[Any]]

    def __getitem__(self, index: int) -> Samples:
        return self.each(lambda items: items[index])

    def each(self, summary: Callable[[list[Any]], float]) -> Samples:
        return Samples.of(summary(items) for items in self.chips)

    @property
    def items(self) -> list[Any]:
        return [item for items in self.chips for item in items]


def trial(kind: str, settings: str, pages: int, *numbers: int, chips: int = CHIPS) -> Trial:
    """One of the measurements in trials/."""
    size, chips = sized(pages, chips)

    def run(seed: int) -> Any:
        return output_of("benchmarks/trial", kind, f"{size} seed={seed} {settings}",
                         *map(str, numbers))

    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        return Trial(list(pool.map(run, range(1, chips + 1))))
