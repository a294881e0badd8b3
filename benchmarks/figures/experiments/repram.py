# SPDX-License-Identifier: GPL-2.0
"""Chen, Venkataramani and Huang: Exploring Dynamic Redundancy (ACM JETC); lifetime and matching."""
import math

from ..experiment import REPRAM, Findings, experiment
from ..lab import PAGES, PAPER_SETTINGS, Outcome, sim, trial
from ..plots import Panel, Plot, capacity
from ..samples import Samples, most
from ..verdicts import PERCENT_GAIN, UNKNOWN, Claim, Figure, Fit, Note, ratio_within, within_percent

COVS = (0.1, 0.2, 0.3)
DIMENSIONS = ("dim1", "dim2", "dim3")
# Lifetime as a multiple of that of a rival: design, rival, cov, and the multiple.
LIFETIMES = (("dim1", "ecp:6", 0.1, 0.99), ("dim2", "ecp:6", 0.1, 1.005),
             ("dim3", "ecp:6", 0.1, 1.18), ("dim1", "ecp:6", 0.3, 0.905),
             ("dim2", "ecp:6", 0.3, 1.044), ("dim3", "ecp:6", 0.3, 2.6),
             ("drm", "none", 0.1, 1.13), ("ecp:6", "none", 0.1, 1.26), ("dim1", "none", 0.1, 1.26),
             ("drm", "none", 0.3, 22), ("ecp:6", "none", 0.3, 41), ("dim3", "none", 0.3, 105))
# Random matching with and without a fallback, and ideal matching with and without defects.
READINGS = 4
# Ideal matching needs no pool to choose from.
IDEAL_PAGES = 128
# Figure 1: the paper's thresholds, by pages and parity pages.
THRESHOLDS = {(3, 1): 80, (4, 2): 350, (3, 2): 600}
BOUNDS = {1: range(20, 161, 20), 2: range(100, 1001, 100)}
POOL = 2500


def wear_out(design: str, cov: float, fitted: bool = False) -> Outcome:
    """Under the paper's policy, or under the reading that fits its figures."""
    chip = f"cov={cov} defects=redraw" if fitted else f"cov={cov}"
    if design in ("none", "ecp:6"):
        return sim(f"scheme={design} {chip}")
    policy = design if design == "drm" else f"repram:{design}"
    if fitted:
        return sim(f"scheme=none retire={policy},matcher=ideal {chip}",
                   IDEAL_PAGES if design.startswith("dim3") else PAGES)
    fallback = "" if design == "drm" or "fallback" in design else ",fallback=off"
    return sim(f"scheme=none retire={policy}{fallback} {chip}")


def multiple(design: str, rival: str, cov: float, fitted: bool = False,
             measure: str = "writes_to_death") -> Samples:
    return wear_out(design, cov, fitted)[measure] / wear_out(rival, cov, fitted)[measure]


def figure_4(cov: float, fitted: bool) -> Panel:
    outcomes = {design: wear_out(design, cov, fitted)
                for design in ("none", "drm", "ecp:6", *DIMENSIONS)}
    if fitted:
        outcomes["optimal"] = sim("scheme=none retire=repram:dim3,matcher=ideal,"
                                  f"thresholds=350/600/4095 cov={cov} defects=redraw", 16)
    return capacity(f"Figure 4: cov={cov}, {'other reading' if fitted else 'real matching'}",
                    outcomes)


@experiment(REPRAM, "repram", "figure 4, total writes as a multiple of a rival's")
def lifetimes() -> Findings:
    """
    The paper's policy is ``scheme=none``, ``matcher=random`` and ``fallback=off``, and its
    fail-stop is ``none``. The other reading is ``defects=redraw`` with ``matcher=ideal``, where
    ``dim3`` has 128 pages a chip. "Optimal" is that with ``thresholds=350/600/4095``, on 16 pages,
    of which up to three wait for partners.
    The measure is the paper's, ``writes_to_death``. It names no dimension for its 1.51, and gives
    the 105 to ``dim2``; only ``dim3`` fits either.
    """
    yield Plot("repram", [figure_4(cov, fitted) for cov in COVS for fitted in (False, True)])
    for design, rival, cov, published in LIFETIMES:
        yield Figure(f"{design} over {rival}, cov={cov}", published, multiple(design, rival, cov),
                     ratio_within(5), "Real matching",
                     Fit(multiple(design, rival, cov, True), READINGS))
    yield Figure("dim3 over ecp:6, cov=0.2", 1.51, multiple("dim3", "ecp:6", 0.2), ratio_within(5),
                 "Real matching", Fit(multiple("dim3", "ecp:6", 0.2, True), READINGS))


@experiment(REPRAM, "repram-real", "what total writes hide of real matching")
def real_matching() -> Findings:
    """
    The paper's policy at ``cov=0.3``, and ``dim3`` with our fallback too. Writes are multiples of
    those of ``ecp:6`` to the same loss. A match that fails is given up after 100 trials. A page is
    stranded if it still waits for partners, within its limit, when no capacity is left.
    """
    for design in (*DIMENSIONS, "dim3,fallback=on"):
        outcome = wear_out(design, 0.3)
        for percent in (5, 50):
            yield Note(f"{design}: writes until {percent}% is lost",
                       multiple(design, "ecp:6", 0.3, measure=f"writes_to_{percent}pct"))
        yield Note(f"{design}: trials per match",
                   outcome.counter("match_trials") / outcome.counter("groups_formed"))
        yield Note(f"{design}: percent of pages stranded",
                   outcome.counter("pages_waiting") / outcome.counter("pages_total") * 100)
    yield Note("dim3,fallback=on: total writes", multiple("dim3,fallback=on", "ecp:6", 0.3))


def trials(size: int, parities: int, bound: int, fewest: int = 1) -> Samples:
    return trial("matching", "scheme=none retire=repram:dim3", POOL, size, parities, fewest,
                 bound).each(lambda items: items[0] or math.inf)


@experiment(REPRAM, "repram-matching", "figures 1 and 6, random trials and what they buy")
def matching() -> Findings:
    """
    A pool has 2,500 pages, whose faulty bytes number from 1 up to the bound, all equally likely.
    Pages that wear evenly are instead all near the bound together, as in the rows that say "at".
    "Infinite" means that a chip found no match in 100,000 trials.
    Figure 6 is ``dim1`` at ``cov=0.2``, with the same two readings as figure 4.
    """
    def switching_at(faults: int, fitted: bool = False) -> Outcome:
        return wear_out(f"dim1,thresholds={faults}/160", 0.2, fitted)

    def gain(faults: int, fitted: bool = False) -> Samples:
        return switching_at(faults, fitted)["writes_to_death"].percent_over(
            switching_at(60, fitted)["writes_to_death"])

    yield Plot("repram-matching", [
        *(Panel(f"Figure 1: {parities} parity", "Bound on faulty bytes", "Trials for a match",
                {f"{size}-way": [(bound, trials(size, parities, bound).mean) for bound in bounds]
                 for size in (2, 3, 4)}, "linespoints", extra="unset offsets; set logscale y")
          for parities, bounds in BOUNDS.items()),
        *(capacity(f"Figure 6: {'other reading' if fitted else 'real matching'}",
                   {f"mirrors from {faults}": switching_at(faults, fitted)
                    for faults in (60, 80, 140)}, from_start=False)
          for fitted in (False, True))])
    for (size, parities), bound in THRESHOLDS.items():
        yield Claim(f"trials for {size}+{parities}, up to {bound}", trials(size, parities, bound),
                    below=3)
    for size, parities, bound in ((3, 1, 80), (2, 1, 160), (4, 2, 350), (3, 2, 600)):
        yield Note(f"trials for {size}+{parities}, at {bound}",
                   trials(size, parities, bound, bound))
    yield Figure("3+1: trials up to 80, less those up to 60", 1,
                 trials(3, 1, 80) - trials(3, 1, 60), within_percent(8), UNKNOWN)
    yield Figure("3+1: trials up to 140, over those up to 60", 10,
                 trials(3, 1, 140) / trials(3, 1, 60), within_percent(8), UNKNOWN)
    for faults, percent in ((80, 2.1), (140, 5.2)):
        yield Figure(f"percent more writes, mirrors from {faults}, not 60", percent, gain(faults),
                     PERCENT_GAIN, "Real matching", Fit(gain(faults, True), 2))


@experiment(REPRAM, "repram-rematching", "figures 9 and 10, how often a page seeks partners")
def rematching() -> Findings:
    """
    64 pages a chip, with ``defects=redraw``. The paper follows each page to its limit, which
    here needs ``fallback=on``. Every member of a disbanded group counts as one search.
    """
    runs = {(design, cov): trial("enlistments", f"{PAPER_SETTINGS} cov={cov} defects=redraw "
                                 f"scheme=none retire=repram:{design}", 64)
            for design in DIMENSIONS[1:] for cov in COVS}

    def curve(counts: list[float]) -> list[tuple[float, float]]:
        return [(step / len(counts), count) for step, count in enumerate([0.0] + counts)]

    yield Plot("repram-rematching", [
        Panel(f"Figure {figure}: {design}, first chip", "Share of the chip's life",
              "Searches so far, for each page",
              {f"cov={cov}": curve(runs[design, cov].chips[0]) for cov in COVS})
        for figure, design in ((9, "dim2"), (10, "dim3"))])
    for design in DIMENSIONS[1:]:
        yield Claim(f"{design}: searches in a life, most over cov",
                    most(runs[design, cov][-1] for cov in COVS), below=11, cause=UNKNOWN)
