# SPDX-License-Identifier: GPL-2.0
"""Line sparing and Start-Gap, beside the gains that were published for them."""

from functools import cache

from tabulate import tabulate  # type: ignore[import]

from ..agreement.workloads import PAGE, SHAPES, SIZE, make_trace
from .runs import BASELINE, OUTPUT, pcmctl, simulate

FIRST_LOSS, HALF, MEDIAN = "writes_to_first_loss", "writes_to_50pct", "median_page_life"
GAINS = [
    ("scheme=payg", "size=2M cov=0.2", FIRST_LOSS, ""),
    ("scheme=payg", "size=8M cov=0.2", FIRST_LOSS, ""),
    ("scheme=payg", "size=32M cov=0.2", FIRST_LOSS, "+13%"),
    ("retire=free-p", "size=2M cov=0.25", HALF, ""),
    ("retire=free-p", "size=2M cov=0.35", HALF, "up to +26%"),
    ("retire=zombie:ecp", "size=2M cov=0.25", HALF, "+58%"),
    ("retire=zombie:xor", "size=2M cov=0.25", HALF, "+92%"),
    ("retire=lls", "size=2M cov=0.25", HALF, "+24%"),
]
ENDURANCE = 10 ** 8


def gains(chips: int) -> str:
    life = cache(lambda settings: simulate(settings, chips))

    def gain(design: str, chip: str, measure: str) -> str:
        ratio = life(f"{chip} {design}")[measure] / life(f"{chip} {BASELINE}")[measure]
        return f"{round(100 * (ratio - 1)):+}%"

    return str(tabulate(
        [[f"``{design}``", f"``{chip}``", "first loss" if measure == FIRST_LOSS else "half gone",
          gain(design, chip, measure), gain(design, chip, MEDIAN), published]
         for design, chip, measure, published in GAINS],
        ["Design", "Chip", "Life ends at", "Host writes", "Median page", "Published"], "rst",
        disable_numparse=True))


def share_of_ideal(shape: str, leveller: str) -> str:
    """Ideally every cell spends its whole life, and random data flips it at every second write."""
    result, warned = pcmctl("sim", "--workload", str(make_trace(OUTPUT, shape, PAGE)),
                            f"size={SIZE}", f"endurance={ENDURANCE}", "cov=0", "spare=0",
                            "scheme=none", f"level={leveller}")
    with_gap = SIZE + PAGE * (leveller == "start-gap")
    share = result["bytes_to_first_retirement"] / (2 * ENDURANCE * with_gap)
    return f"{share:.0%}" + " (estimate)" * warned


def levelling() -> str:
    return str(tabulate(
        [[shape, share_of_ideal(shape, "none"), share_of_ideal(shape, "start-gap")]
         for shape in SHAPES if shape != "trimmed"],
        ["Workload", "No levelling", "Start-Gap"], "rst", disable_numparse=True))
