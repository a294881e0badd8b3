# SPDX-License-Identifier: GPL-2.0
"""Fan, Jiang, Shu, Zhang and Zhen: Aegis (MICRO 2013)."""
from ..figure import EXACTLY, Figure, Findings, experiment, lifetime_plots, within_percent
from ..lab import CHIPS, PAPER_PAGES, Outcome, pcmctl, sim
from ..samples import Samples

FAULTS_PER_PAGE = {
    "aegis:17x31": 364, "aegis:9x61": 711, "aegis:12x23 line=256": 474, "safer:64": 293,
    "safer:128": 465, "ecp:6 line=256": 264, "rdis:16x32": 342, "rdis:16x32,depth=2": 342,
}
CAUSES = {"rdis:16x32": "RDIS depth"}
RW_RATIO = {"23x23": 1.52, "17x31": 1.41, "9x61": 1.33, "8x71": 1.28}
OVERHEAD_BITS = {
    "ecp": (11, 21, 31, 41, 51, 61, 71, 81, 91, 101),
    "safer": (1, 7, 14, 22, 35, 55, 91, 159, 292, 552),
    "aegis": (23, 24, 25, 26, 27, 27, 28, 34, 43, 53),
    "aegis-rw": (23, 24, 25, 26, 26, 27, 27, 28, 28, 34),
    "aegis-rw-p": (1, 8, 9, 15, 15, 21, 21, 27, 27, 32),
}


def wear_out(scheme: str) -> Outcome:
    """Pages die independently, so the paper's 2,048 are shared out among the chips."""
    return sim(f"scheme={scheme}", pages=PAPER_PAGES // CHIPS)


@experiment("aegis", "faults in a page at its death")
def faults_per_page() -> Findings:
    outcomes = {scheme: wear_out(scheme) for scheme in FAULTS_PER_PAGE}
    for scheme, published in FAULTS_PER_PAGE.items():
        yield Figure(scheme, published, outcomes[scheme]["faults_per_page"], within_percent(8),
                     CAUSES.get(scheme, ""))
    yield from lifetime_plots("aegis", "Aegis and its rivals", outcomes)


@experiment("aegis-rw", "faults in a page at its death, as a multiple of aegis")
def known_faults() -> Findings:
    for shape, published in RW_RATIO.items():
        plain, known = (wear_out(f"{name}:{shape}") for name in ("aegis", "aegis-rw"))
        yield Figure(f"aegis-rw:{shape}", published,
                     known["faults_per_page"] / plain["faults_per_page"], within_percent(8))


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


@experiment("overhead", "bits for 1 to 10 faults, Aegis table 1")
def overhead() -> Findings:
    for family, row in OVERHEAD_BITS.items():
        bits = [pcmctl("schemes", f"scheme={cheapest_for(family, faults)}")["overhead_bits"]
                for faults in range(1, len(row) + 1)]
        equal = sum(got == published for got, published in zip(bits, row))
        yield Figure(f"{family}, entries that are equal", len(row), Samples.of([equal]), EXACTLY)
