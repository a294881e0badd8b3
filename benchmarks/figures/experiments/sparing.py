# SPDX-License-Identifier: GPL-2.0
"""Chapter 5 and section 6.4 of Maddah's dissertation: data-dependent sparing."""
from ..experiment import DISSERTATION, Findings, experiment
from ..lab import PAGES, Outcome, sim, trial
from ..plots import Panel, Plot, bars, capacity
from ..samples import Samples, least
from ..verdicts import PERCENT_GAIN, UNKNOWN, Claim, Figure, within
from .inversion import FIRST_LOSS, forecasts

SECTOR, BLOCK = "bch:20 line=4096", "bch:20 line=32768"
THREE_LEVELS = "cell=3lc endurance=1e5"
FEW_PAGES = 100
# With few spares, the result depends on the weakest pages, and so on their number.
ALL_PAGES = 2000
STRENGTHS = (5, 10, 15, 20)


def chance_panel(title: str, schemes: dict[str, str], extra: str = "") -> Panel:
    return Panel(title, "Faults in the line", "Chance that a write fails",
                 {label: [(faults, chances[0]) for faults, chances
                          in enumerate(forecasts(scheme, 50, chips=1).items) if faults > 20]
                  for label, scheme in schemes.items()}, extra=extra)


@experiment(DISSERTATION, "failing", "figures 29, 35 and 49, percent of writes that fail")
def failing_writes() -> Findings:
    """
    The curves are the scheme's own forecast. The first two rows make 16 real writes to each of
    512 lines a chip, and allow half a unit of the one digit that the text gives.
    """
    ternary = f"{BLOCK} cell=3lc"
    yield Plot("failing", [
        chance_panel("Figure 29", {SECTOR: SECTOR}),
        chance_panel("Figures 35 and 49", {"slc": BLOCK, "3lc": ternary},
                     "unset offsets; set logscale y")])
    yield Figure("29: 34 faults", 10, trial("failures", f"scheme={SECTOR}", 512, 34)[0],
                 within(0.5), "A rounded 10%")
    yield Figure("35: 29 faults", 1, trial("failures", f"scheme={BLOCK}", 512, 29)[0], within(0.5))
    slc, mlc = (forecasts(scheme, 50, chips=1).items[24][0] for scheme in (BLOCK, ternary))
    yield Claim("49: 3lc as a multiple of slc, 24 faults", Samples.of([mlc / slc]), 100)


def wear_out(policy: str, spare: str = "20%", pages: int = PAGES, chip: str = "") -> Outcome:
    return sim(f"scheme={BLOCK} spare={spare} retire={policy} {chip}", pages)


def gain(spare: str = "20%", pages: int = PAGES, chip: str = "", policy: str = "dds") -> Samples:
    return wear_out(policy, spare, pages, chip)[FIRST_LOSS].percent_over(
        wear_out("static", "20%", pages, chip)[FIRST_LOSS])


@experiment(DISSERTATION, "dds", "figures 38 to 41 and 50, percent more writes than static sparing")
def data_dependent_sparing() -> Findings:
    """
    ``bch:20 line=32768`` with 20% spare, until capacity first falls. A chip has 100 pages in
    figures 41 and 50, and 2,000 with 1% spare. Static sparing keeps its 20% in figure 39.
    """
    spares = {"1%": gain("1%", ALL_PAGES), **{spare: gain(spare) for spare in ("5%", "10%", "20%")}}
    codes = [gain(chip=f"scheme=bch:{strength}") for strength in STRENGTHS]
    policies = ("static", "dds,threshold=5%", "dds")
    yield Plot("dds", [
        capacity("Figures 38 and 41", {policy: wear_out(policy, pages=FEW_PAGES)
                                       for policy in policies}, from_start=False),
        bars("Figure 39", "Percent more writes", [f"spare={spare}" for spare in spares],
             {"": [one.mean for one in spares.values()]}),
        bars("Figure 40", "Percent more writes", [f"bch:{strength}" for strength in STRENGTHS],
             {"": [one.mean for one in codes]}),
        capacity("Figure 50: three levels",
                 {policy: wear_out(policy, "20%", FEW_PAGES, THREE_LEVELS)
                  for policy in ("static", "dds")},
                 from_start=False)])
    yield Figure("38: 20% spare", 18.1, spares["20%"], PERCENT_GAIN)
    yield Figure("39: 1% spare", 4.5, spares["1%"], PERCENT_GAIN, UNKNOWN)
    yield Claim("40: each weaker code gains more, least",
                least(weak - strong for weak, strong in zip(codes, codes[1:])), 0, cause=UNKNOWN)
    cautious = gain(pages=FEW_PAGES, policy=policies[1])
    yield Claim("41: threshold=5% still gains", cautious, 0)
    yield Claim("41: threshold=10% gains more than that", gain(pages=FEW_PAGES) - cautious, 0)
    yield Figure("50: three levels", 4, gain(pages=FEW_PAGES, chip=THREE_LEVELS), PERCENT_GAIN,
                 UNKNOWN)
