# SPDX-License-Identifier: GPL-2.0
"""Sections 6.3 and 6.4 of Maddah's dissertation: the lifetime of three-level cells."""
from ..figure import SAME_SIGN, Figure, Findings, experiment, lifetime_plots
from ..lab import sim
from .dissertation import invert

CHIP = "cell=3lc endurance=1e5"
# Fewer than the 2,000 of the text, which take minutes.
SHIFTING_PAGES = 250
SPARING_PAGES = 60


@experiment("3lc", "percent more writes to the first loss, on three-level cells")
def three_levels() -> Findings:
    yield from invert("bch:6", CHIP, 14.6, 33.8, "shifting", SHIFTING_PAGES)

    outcomes = {policy: sim(f"{CHIP} scheme=bch:20 line=32768 spare=20% retire={policy}",
                            SPARING_PAGES)
                for policy in ("static", "dds:temp")}
    static, dynamic = (outcome["writes_to_first_loss"] for outcome in outcomes.values())
    yield Figure("dds:temp over static, bch:20", 4, dynamic.percent_over(static), SAME_SIGN)
    yield from lifetime_plots("dds-3lc", "Data-dependent sparing, 3LC, bch:20, 20% spare", outcomes)
