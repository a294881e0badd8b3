# SPDX-License-Identifier: GPL-2.0
"""Section 4.2 of Maddah's dissertation: the extensions of RDIS."""
import math
import statistics

from ..experiment import DISSERTATION, Findings, experiment
from ..lab import Trial, overhead_bits, trial
from ..plots import Panel, Plot, Points, bars
from ..samples import Samples, least
from ..verdicts import Check, Claim, Figure, within, within_percent

# Writes of random data that stand for "any data".
WRITES_PER_FAULT = 64
# Figure 31: percent of space on a 512-bit line. The text gives none for four dimensions.
SPACE = {"16x32": 18.75, "8x8x8": 9.37, "4x4x4x8": None, "4x4x4x4x2": 7.03, "4x4x4x2x2x2": 7.03}
DIMENSIONS = {"2D": "64x64", "4D": "8x8x8x8", "6D": "4x4x4x4x4x4"}
LINES = 64
# Figure 32 sorts lines into bins of so many faults.
BIN = 8


def faults_held(scheme: str, lines: int = LINES) -> Trial:
    return trial("holds", f"scheme={scheme}", lines, WRITES_PER_FAULT)


def mean_held(scheme: str) -> Samples:
    return faults_held(scheme).each(statistics.fmean)


def failure_curve(lines: Trial) -> Points:
    held = lines.items
    return [(faults, sum(count < faults for count in held) / len(held))
            for faults in range(max(held) + 2)]


def smallest_with(bits: int, family: str, sizes: list[int]) -> int:
    return next(size for size in sizes if overhead_bits(f"{family}:{size} line=4096") >= bits)


def repaired(repair: str, low: float = 0, high: float = math.inf) -> list[list[int]]:
    """For each chip, the faults that the repair adds to lines which failed within those bounds."""
    plain, mended = (faults_held(f"rdis:32x64{option} line=2048")
                     for option in ("", f",repair={repair}"))
    return [[after - before for before, after in zip(*chip) if low <= before < high]
            for chip in zip(plain.chips, mended.chips)]


def added(repair: str, low: float = 0, high: float = math.inf) -> Samples:
    return Samples.of(statistics.fmean(chip) if chip else math.nan
                      for chip in repaired(repair, low, high))


@experiment(DISSERTATION, "rdis", "figures 31 to 34, the extensions of RDIS")
def extensions() -> Findings:
    """
    64 lines a chip get faults at random, until one of 64 real writes fails. Figure 32 compares
    each line with and without a repair, and "late" lines are those that fail past the median.
    In figure 33 a rival is the smallest with as many bits, and BCH counts as its T.
    """
    space = {grid: 100 * overhead_bits(f"rdis:{grid}") / 512 for grid in SPACE}
    held: dict[str, list[Samples]] = {"rdis": [], "safer": []}
    strengths = []
    for grid in DIMENSIONS.values():
        bits = overhead_bits(f"rdis:{grid} line=4096")
        groups = smallest_with(bits, "safer", [2 ** power for power in range(1, 10)])
        held["rdis"].append(mean_held(f"rdis:{grid} line=4096"))
        held["safer"].append(mean_held(f"safer:{groups} line=4096"))
        strengths.append(smallest_with(bits, "bch", list(range(1, 30))))

    def by_faults(repair: str) -> Points:
        bins = {low: [gain for chip in repaired(repair, low, low + BIN) for gain in chip]
                for low in range(0, 8 * BIN, BIN)}
        return [(low + BIN / 2, statistics.fmean(gains)) for low, gains in bins.items() if gains]

    yield Plot("rdis", [
        bars("Figure 31", "Percent of space", list(space), {"": list(space.values())}),
        Panel("Figure 32: 2,048 bits", "Faults when the line first failed", "More faults held",
              {repair: by_faults(repair) for repair in ("pointer", "shift")}, "linespoints"),
        bars("Figure 33: 4,096 bits", "Faults held", list(DIMENSIONS),
             {**{name: [one.mean for one in row] for name, row in held.items()}, "bch": strengths}),
        Panel("Figure 34: 4,096 bits", "Faults in the line", "Share of lines that have failed",
              {name: failure_curve(faults_held(f"rdis:{grid} line=4096"))
               for name, grid in DIMENSIONS.items()})])

    for grid, published in SPACE.items():
        if published:
            yield Figure(f"31: percent of space, {grid}", published, Samples.of([space[grid]]),
                         within(0.01))
    median = statistics.median(faults_held("rdis:32x64 line=2048").items)
    for repair in ("pointer", "shift"):
        yield Claim(f"32: {repair} adds more to early lines than late",
                    added(repair, high=median) - added(repair, median), 0)
    yield Claim("32: pointer adds more than shift to late lines",
                added("pointer", median) - added("shift", median), 0)
    yield Claim("33: rdis less safer, least",
                least(ours - theirs for ours, theirs in zip(held["rdis"], held["safer"])), 0)
    yield Claim("33: rdis less bch, least",
                least(ours - theirs for ours, theirs in zip(held["rdis"], strengths)), 0)
    yield Claim("34: faults lost to each rise in dimensions, least",
                least(flat - deep for flat, deep in zip(held["rdis"], held["rdis"][1:])), 0)
    for scheme, faults in (("rdis:16x32", 21), ("rdis:32x32 line=1024", 26),
                           ("rdis:64x64 line=4096", 45), ("mask:64", 62)):
        yield Check(f"{scheme}, faults held", faults, mean_held(scheme), within_percent(8))
