# SPDX-License-Identifier: GPL-2.0
"""Fan, Jiang, Shu, Zhang and Zhen: Aegis (MICRO 2013)."""
import statistics

from ..experiment import AEGIS, Findings, experiment
from ..lab import PAPER_PAGES, PAPER_SETTINGS, Outcome, Trial, overhead_bits, sim, trial
from ..plots import Panel, Plot, bars, capacity
from ..samples import Samples, least, most
from ..verdicts import (EXACTLY, PERCENT_GAIN, UNKNOWN, Claim, Figure, Fit, Note, ratio_within,
                        within_percent)
from .rdis import failure_curve

OVERHEAD_BITS = {
    "ecp": (11, 21, 31, 41, 51, 61, 71, 81, 91, 101),
    "safer": (1, 7, 14, 22, 35, 55, 91, 159, 292, 552),
    "aegis": (23, 24, 25, 26, 27, 27, 28, 34, 43, 53),
    "aegis-rw": (23, 24, 25, 26, 26, 27, 27, 28, 28, 34),
    "aegis-rw-p": (1, 8, 9, 15, 15, 21, 21, 27, 27, 32),
}
FAULTS_PER_PAGE = {
    "aegis:17x31": 364, "aegis:9x61": 711, "aegis:12x23 line=256": 474, "safer:64": 293,
    "safer:128": 465, "ecp:6 line=256": 264, "rdis:16x32": 342,
}
# Figure 6: life as a multiple of that with no protection.
LIVES = {"aegis:9x61": 10.7, "aegis:17x31": 9.0, "aegis:23x23": 8.3, "ecp:4": 6.3}
OTHERS = ("ecp:4", "ecp:6", "safer:32", "safer:64", "safer:128", "rdis:16x32")
GRIDS = ("aegis:23x23", "aegis:17x31", "aegis:9x61")
# Figures 11 to 13: the pointers of aegis-rw-p, and the percent more faults under aegis-rw.
VARIANTS = {"23x23": (4, 52), "17x31": (5, 41), "9x61": (9, 33), "8x71": (9, 28)}
PAGES = 192
# Fewer, since aegis-rw-p is slow to forecast.
VARIANT_PAGES = 24
POINTERS = (1, 2, 4, 6, 9, 11)
# Percent of lines. Nearer than this to none or all, two failure curves merge.
VISIBLE = 5


def wear_out(scheme: str, pages: int = PAGES) -> Outcome:
    return sim(f"scheme={scheme}", pages)


def life(scheme: str, pages: int = PAGES) -> Samples:
    return wear_out(scheme, pages)["mean_page_life"]


def grid_with(slopes: int) -> str:
    """The smallest of the paper's grids that has so many slopes."""
    return next(f"{a}x{b}" for a, b in ((23, 23), (18, 29), (14, 37), (11, 47)) if b >= slopes)


def cheapest_for(family: str, faults: int) -> str:
    """The member of a family that the paper takes to guarantee so many faults."""
    if family == "ecp":
        return f"ecp:{faults}"
    if family == "safer":
        return f"safer:{2 ** (faults - 1)}"
    slopes = 1 + (faults * (faults - 1) // 2 if family == "aegis" else faults * faults // 4)
    pointers = f",pointers={faults // 2}" if family == "aegis-rw-p" else ""
    return f"{family}:{grid_with(slopes)},slopes={slopes}{pointers}"


@experiment(AEGIS, "overhead", "table 1, entries that are equal")
def overhead() -> Findings:
    """The bits that guarantee 1 to 10 faults, each read off a device."""
    for family, row in OVERHEAD_BITS.items():
        equal = sum(overhead_bits(cheapest_for(family, faults)) == published
                    for faults, published in enumerate(row, 1))
        yield Figure(family, len(row), Samples.of([equal]), EXACTLY)


@experiment(AEGIS, "aegis", "figure 5, faults in a page at its death")
def faults_per_page() -> Findings:
    """
    192 pages a chip, throughout this paper. Aegis and SAFER have no fail cache here, and so wear
    their faulty groups with retries.
    """
    for scheme, published in FAULTS_PER_PAGE.items():
        yield Figure(scheme, published, wear_out(scheme)["faults_per_page"], within_percent(8),
                     UNKNOWN if scheme.startswith("rdis") else "")
    yield Note("rdis:16x32,depth=2", wear_out("rdis:16x32,depth=2")["faults_per_page"])


@experiment(AEGIS, "aegis-life", "figures 6 and 7, a page's mean life")
def page_life() -> Findings:
    """
    The unprotected chips have 2,048 pages. The other reading is ``defects=redraw``, and the
    pictures have ``defects=keep``.
    """
    gains = {scheme: life(scheme) / life("none", PAPER_PAGES) for scheme in OTHERS + GRIDS}
    per_bit = {scheme: gain / overhead_bits(scheme) for scheme, gain in gains.items()}
    names = [f"{scheme} ({overhead_bits(scheme)})" for scheme in gains]
    yield Plot("aegis-life", [
        bars("Figure 6: with overhead bits", "Life, as a multiple of no protection", names,
             {"": [gain.mean for gain in gains.values()]}),
        bars("Figure 7", "That multiple, for each overhead bit", names,
             {"": [gain.mean for gain in per_bit.values()]})])
    for scheme, published in LIVES.items():
        redrawn = life(f"{scheme} defects=redraw") / life("none defects=redraw", PAPER_PAGES)
        yield Figure(f"{scheme}, multiple of none", published, gains[scheme], ratio_within(8),
                     UNKNOWN, Fit(redrawn, 2))
    for scheme, rival, percent in (("aegis:9x61", "aegis:17x31", 19), ("aegis:23x23", "ecp:4", 32),
                                   ("aegis:9x61", "safer:64", 21)):
        yield Figure(f"{scheme}, percent over {rival}", percent,
                     life(scheme).percent_over(life(rival)), PERCENT_GAIN,
                     UNKNOWN if rival == "ecp:4" else "")
    yield Claim("per bit: worst aegis, percent over best rival",
                least(per_bit[scheme] for scheme in GRIDS).percent_over(
                    most(per_bit[scheme] for scheme in OTHERS)), 0, cause=UNKNOWN)


def percent_failed(lines: Trial, faults: int) -> Samples:
    return lines.each(lambda held: 100 * sum(count < faults for count in held) / len(held))


def least_lead(worse: Trial, better: Trial, beyond: int = 0) -> Samples:
    """At the least favourable count of faults, among those where a plot could show a lead."""
    leads = []
    for faults in range(beyond + 1, max(worse.items) + 1):
        high, low = percent_failed(worse, faults), percent_failed(better, faults)
        if max(high.mean, low.mean) >= VISIBLE and min(high.mean, low.mean) <= 100 - VISIBLE:
            leads.append(high - low)
    return least(leads)


@experiment(AEGIS, "aegis-failure", "figures 8 and 9, when lines and pages fail")
def failure() -> Findings:
    """
    In figure 8, 1,024 single lines a chip are worn out, and their faults counted. A lead is in
    points of lines failed. The text claims it of whole curves, so it is taken at the least
    favourable count of faults, leaving out those where both curves are under 5% or over 95%.
    The half life of figure 9 is ``writes_to_50pct``.
    """
    lines = {scheme: trial("wears", f"{PAPER_SETTINGS} scheme={scheme}", 1024) for scheme in (
        "ecp:6", "safer:64", "safer:128", "safer:64,cache=ideal", "safer:128,cache=ideal",
        "rdis:16x32", "aegis:17x31", "aegis:9x61")}
    pages = {scheme: wear_out(scheme) for scheme in (
        "ecp:6", "safer:32", "safer:32,cache=ideal", "safer:128,cache=ideal", *GRIDS)}
    yield Plot("aegis-failure", [
        Panel("Figure 8", "Faults in the line", "Share of lines that have failed",
              {scheme: failure_curve(held) for scheme, held in lines.items()}),
        capacity("Figure 9", pages, from_start=False)])

    aegis = lines["aegis:9x61"]
    for rival in ("safer:64", "safer:128", "safer:64,cache=ideal"):
        yield Claim(f"lead of aegis:9x61 over {rival}", least_lead(lines[rival], aegis), 0,
                    cause="Curves that meet" if rival == "safer:128" else "")
    yield Claim("lead of safer:64,cache=ideal over safer:64",
                least_lead(lines["safer:64"], lines["safer:64,cache=ideal"]), 0)
    for rival in ("safer:128,cache=ideal", "rdis:16x32"):
        yield Claim(f"beyond 22 faults: lead of {rival} over aegis:9x61",
                    least_lead(aegis, lines[rival], 22), 0)

    half = {scheme: outcome["writes_to_50pct"] for scheme, outcome in pages.items()}
    yield Figure("half life: aegis:17x31, percent over safer:32", 16,
                 half["aegis:17x31"].percent_over(half["safer:32"]), PERCENT_GAIN)
    yield Claim("the same over safer:32,cache=ideal",
                half["aegis:17x31"].percent_over(half["safer:32,cache=ideal"]), 0)
    yield Claim("aegis:9x61 near safer:128,cache=ideal, percent",
                half["aegis:9x61"].percent_over(half["safer:128,cache=ideal"]), -5, 5)


def line_life(scheme: str, lines: int = 8) -> Samples:
    return trial("line-lives", f"{PAPER_SETTINGS} scheme={scheme}", lines).each(statistics.fmean)


@experiment(AEGIS, "aegis-rw", "figures 10 to 13, the variants with a fail cache")
def variants() -> Findings:
    """
    Figure 10 wears out 8 single lines a chip, and 256 for its plateau, which is ``aegis-rw``. The
    bars and the claims of figures 12 and 13 have 24 pages a chip. There ``aegis-rw-p`` has the
    paper's 4, 5, 9 and 9 pointers.
    """
    families = {"aegis": [f"aegis:{grid}" for grid in VARIANTS],
                "aegis-rw": [f"aegis-rw:{grid}" for grid in VARIANTS],
                "aegis-rw-p": [f"aegis-rw-p:{grid},pointers={pointers}"
                               for grid, (pointers, _) in VARIANTS.items()]}
    lives = {family: [life(scheme, VARIANT_PAGES) for scheme in schemes]
             for family, schemes in families.items()}
    per_bit = {family: [one / overhead_bits(scheme) for one, scheme in zip(lives[family], schemes)]
               for family, schemes in families.items()}
    by_pointers = {grid: [line_life(f"aegis-rw-p:{grid},pointers={count}") for count in POINTERS]
                   for grid in VARIANTS}
    bare = life("none", PAPER_PAGES).mean

    def gains(figure: int, y_label: str, values: dict[str, list[Samples]]) -> Panel:
        return bars(f"Figure {figure}", y_label, list(VARIANTS),
                    {family: [one.mean / bare for one in row] for family, row in values.items()})

    yield Plot("aegis-rw", [
        Panel("Figure 10", "Pointers", "Writes that a line takes",
              {grid: [(count, one.mean) for count, one in zip(POINTERS, row)]
               for grid, row in by_pointers.items()}, "linespoints"),
        bars("Figure 11", "Faults in a page at its death", list(VARIANTS),
             {family: [wear_out(scheme, VARIANT_PAGES)["faults_per_page"].mean
                       for scheme in schemes] for family, schemes in families.items()}),
        gains(12, "Life, as a multiple of no protection", lives),
        gains(13, "That multiple, for each overhead bit", per_bit)])

    yield Figure("10: plateau of 8x71, percent over 23x23", 24,
                 line_life("aegis-rw:8x71", 256).percent_over(line_life("aegis-rw:23x23", 256)),
                 PERCENT_GAIN, UNKNOWN)
    yield Claim("10: 11 pointers near aegis-rw:23x23, percent",
                by_pointers["23x23"][-1].percent_over(line_life("aegis-rw:23x23")), -5, 5)
    for grid, (_, percent) in VARIANTS.items():
        plain, known = (wear_out(f"{name}:{grid}")["faults_per_page"]
                        for name in ("aegis", "aegis-rw"))
        yield Figure(f"11: faults of aegis-rw:{grid}, multiple of aegis", 1 + percent / 100,
                     known / plain, ratio_within(8))

    def leads(values: dict[str, list[Samples]], family: str, rival: str) -> list[Samples]:
        return [one.percent_over(other) for one, other in zip(values[family], values[rival])]

    yield Claim("12: aegis-rw-p, least percent over aegis",
                least(leads(lives, "aegis-rw-p", "aegis")), 0)
    yield Claim("12: aegis-rw, least percent over aegis-rw-p",
                least(leads(lives, "aegis-rw", "aegis-rw-p")), 0)
    yield Claim("13: aegis-rw-p, most percent over aegis-rw",
                most(leads(per_bit, "aegis-rw-p", "aegis-rw")), 0)
