# SPDX-License-Identifier: GPL-2.0
"""Maddah: A Data Aware Approach to Salvage the Endurance of Phase-Change Memory (2015)."""
from ..figure import (SAME_SIGN, Figure, Findings, experiment, lifetime_plots, within,
                      within_percent)
from ..lab import sim, trial

PAGES = 2000
# Writes of random data that stand for "any data".
WRITES_PER_FAULT = 64


@experiment("lines", "one line with faults at random")
def lines() -> Findings:
    yield Figure("bch:20, percent of writes failing at 29 faults", 1,
                 trial("failures", 29, "scheme=bch:20 line=32768 size=4M"), within(0.5))
    for scheme, faults in (("rdis:16x32", 21), ("rdis:32x32 line=1024", 26),
                           ("rdis:64x64 line=4096", 45), ("mask:64", 62)):
        yield Figure(f"{scheme}, faults held", faults,
                     trial("holds", WRITES_PER_FAULT, f"scheme={scheme} size=256K"),
                     within_percent(8))


@experiment("dds", "percent more lifetime than static sparing")
def data_dependent_sparing() -> Findings:
    outcomes = {policy: sim(f"scheme=bch:20 line=32768 spare=20% retire={policy}", PAGES)
                for policy in ("static", "dds:temp")}
    static, dynamic = (outcome["writes_to_first_loss"] for outcome in outcomes.values())
    yield Figure("dds:temp, bch:20", 18.1, dynamic.percent_over(static), within(5))
    yield from lifetime_plots("dds", "Data-dependent sparing, bch:20, 20% spare", outcomes)


def invert(code: str, settings: str, integrated: float, separate: float) -> Findings:
    choices = (code, f"{code},invert=integrated", f"{code},invert=separate")
    outcomes = {choice: sim(f"scheme={choice} {settings}", PAGES) for choice in choices}
    for result, moment in (("writes_to_first_loss", "first loss"),
                           ("median_page_life", "median page")):
        plain, *inverted = (outcome[result] for outcome in outcomes.values())
        gains = [life.percent_over(plain) for life in inverted]
        for choice, published, gain in zip(choices[1:], (integrated, separate), gains):
            if moment == "first loss":
                yield Figure(f"{choice}, {moment}", published, gain, SAME_SIGN)
            else:
                yield Figure(f"{choice}, {moment}", None, gain)
        if moment == "first loss":
            yield Figure(f"{code}, separate less integrated", separate - integrated,
                         gains[1] - gains[0], SAME_SIGN)
    yield from lifetime_plots(f"inversion-{code.replace(':', '')}", "Data inversion", outcomes)


@experiment("inversion", "percent more lifetime with data inversion")
def inversion() -> Findings:
    yield from invert("bch:6", "", 21, 37)
    yield from invert("bch:20", "line=4096 spare=20%", 19, 25)
