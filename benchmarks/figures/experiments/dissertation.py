# SPDX-License-Identifier: GPL-2.0
"""Maddah: A Data Aware Approach to Salvage the Endurance of Phase-Change Memory (2015)."""
from ..figure import (SAME_SIGN, Figure, Findings, experiment, lifetime_plots, within,
                      within_percent)
from ..lab import sim, trial

PAGES = 2000
FIRST_LOSS = "writes_to_first_loss"
# Writes of random data that stand for "any data".
WRITES_PER_FAULT = 64


@experiment("lines", "one line with faults at random")
def lines() -> Findings:
    yield Figure("bch:20, percent of writes failing at 29 faults", 1,
                 trial("failures", 29, "scheme=bch:20 line=32768 size=1M"), within(0.5))
    for scheme, faults in (("rdis:16x32", 21), ("rdis:32x32 line=1024", 26),
                           ("rdis:64x64 line=4096", 45), ("mask:64", 62)):
        yield Figure(f"{scheme}, faults held", faults,
                     trial("holds", WRITES_PER_FAULT, f"scheme={scheme} size=256K"),
                     within_percent(8))


@experiment("dds", "percent more lifetime than static sparing")
def data_dependent_sparing() -> Findings:
    outcomes = {policy: sim(f"scheme=bch:20 line=32768 spare=20% retire={policy}", PAGES)
                for policy in ("static", "dds:temp")}
    static, dynamic = (outcome[FIRST_LOSS] for outcome in outcomes.values())
    yield Figure("dds:temp, bch:20", 18.1, dynamic.percent_over(static), within(5))
    yield from lifetime_plots("dds", "Data-dependent sparing, bch:20, 20% spare", outcomes)


def invert(code: str, settings: str, integrated: float, separate: float,
           plot: str = "inversion", pages: int = PAGES) -> Findings:
    """The two kinds differ only in how they treat faults in the check bits, so those wear."""
    choices = (code, f"{code},invert=integrated", f"{code},invert=separate")
    outcomes = {choice: sim(f"scheme={choice} meta_wear=on {settings}", pages)
                for choice in choices}
    plain, *inverted = outcomes.values()
    gains = [outcome[FIRST_LOSS].percent_over(plain[FIRST_LOSS]) for outcome in inverted]
    for choice, published, gain in zip(choices[1:], (integrated, separate), gains):
        yield Figure(choice, published, gain, SAME_SIGN)
    yield Figure(f"{code}, separate less integrated", separate - integrated, gains[1] - gains[0],
                 SAME_SIGN)
    for choice, outcome in zip(choices[1:], inverted):
        yield Figure(f"{choice}, median page", None,
                     outcome["median_page_life"].percent_over(plain["median_page_life"]))
    yield from lifetime_plots(f"{plot}-{code.replace(':', '')}", f"Data {plot}", outcomes)


@experiment("inversion", "percent more writes to the first lost page")
def inversion() -> Findings:
    yield from invert("bch:6", "", 21, 37)
    yield from invert("bch:20", "line=4096", 19, 25)
