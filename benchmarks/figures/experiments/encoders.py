# SPDX-License-Identifier: GPL-2.0
"""Chapter 3 and section 6.2 of Maddah's dissertation: what the write encoders save."""
from typing import Callable, Iterable, Optional

from ..figure import Figure, Findings, experiment, within
from ..lab import CHIPS, output_of
from ..samples import Samples

# The text varies the cost of a reset, but gives no range. Its largest example is 4.
RESET_COSTS = (1, 2, 3, 4)
# The sides of CAFO's blocks of 32, 128 and 512 bytes.
SIDES = (16, 32, 64)
METHODS = ("independent", "steady")
CAUSES = dict.fromkeys(("17: fnw, 512B, most", "17: flipmin, most", "18: aware flipmin, most",
                        "45: aware fnw, 3lc, most"), "Encoder parameters")


def saving(encoder: str, reset: int, method: str, cell: str = "slc") -> Samples:
    """Percent of differential write's cost that is saved, at this cost for a reset."""
    settings = f"size=4K line=32768 scheme=none cell={cell} encode={encoder}"
    runs = [output_of("benchmarks/encoder_trial", method, f"seed={seed} {settings}")
            for seed in range(1, CHIPS + 1)]
    return Samples.of(100 - 100 * (run["sets"] + reset * run["resets"]) /
                      (run["plain_sets"] + reset * run["plain_resets"]) for run in runs)


def lead(better: Samples, worse: Samples) -> Samples:
    """The part of the better saving that the worse one lacks, in percent."""
    return (better - worse) / better * 100


def aware(encoder: str, reset: int) -> str:
    return f"{encoder},cost=1:{reset}"


def rival(name: str, side: int) -> str:
    """Flip-N-Write or Flip-Min, with the overhead of a CAFO block of this side."""
    return f"fnw:{side // 2}" if name == "fnw" else f"flipmin,flags={128 // side}"


def cafo_lead(name: str, cost_aware: bool, side: int, reset: int, method: str,
              options: str = ",optimize=on", cell: str = "slc") -> Samples:
    other = aware(rival(name, side), reset) if cost_aware else rival(name, side)
    return lead(saving(aware(f"cafo:{side}x{side}{options}", reset), reset, method, cell),
                saving(other, reset, method, cell))


def extreme(label: str, published: float, pick: Callable[..., Samples], sides: Iterable[int],
            measure: Callable[[int, int, str], Samples]) -> Findings:
    """The least or the greatest over blocks and costs, which is what the text quotes."""
    for method in METHODS:
        value = pick((measure(side, reset, method) for side in sides for reset in RESET_COSTS),
                     key=lambda samples: samples.mean)
        if method == "independent":
            yield Figure(label, published, value, within(5), CAUSES.get(label, ""))
        else:
            yield Figure(f"{label}, steady", None, value)


@experiment("flips", "percent of flips saved on random data")
def flips() -> Findings:
    rows: list[tuple[str, Optional[float]]] = [
        ("fnw:4", None), ("fnw:8", 18.3), ("fnw:16", 14.6), ("fnw:32", 11.3), ("fnw:64", 8.5),
        ("cafo:8x8", None), ("cafo:8x8,optimize=on", None), ("cafo:16x16", None),
        ("cafo:16x16,optimize=on", None)]
    for encoder, calculated in rows:
        yield Figure(encoder, calculated, saving(encoder, 1, "steady"),
                     within(0.5) if calculated else None)
    yield Figure("flipmin", 24.5, saving("flipmin", 1, "steady"))


@experiment("cafo", "percent of CAFO's saving that a rival lacks")
def cafo() -> Findings:
    def over(name: str, cost_aware: bool,
             options: str = ",optimize=on") -> Callable[[int, int, str], Samples]:
        return lambda side, reset, method: cafo_lead(name, cost_aware, side, reset, method, options)

    def from_awareness(name: str) -> Callable[[int, int, str], Samples]:
        return lambda side, reset, method: lead(
            saving(aware(rival(name, side), reset), reset, method),
            saving(rival(name, side), reset, method))

    yield from extreme("17: fnw, 32B, least", 24, min, [16], over("fnw", False))
    yield from extreme("17: fnw, 512B, most", 49, max, [64], over("fnw", False))
    yield from extreme("17: flipmin, most", 65, max, SIDES, over("flipmin", False))
    yield from extreme("18: aware fnw, most", 25, max, SIDES, over("fnw", True))
    yield from extreme("18: aware flipmin, 32B, least", -2, min, [16], over("flipmin", True))
    yield from extreme("18: aware flipmin, most", 44, max, SIDES, over("flipmin", True))
    yield from extreme("19: fnw against aware fnw, most", 23, max, [16], from_awareness("fnw"))
    yield from extreme("19: the same for flipmin", 18, max, [16], from_awareness("flipmin"))
    yield from extreme("20: aware fnw, optimize=off, least", 15, min, [32], over("fnw", True, ""))
    yield from extreme("45: aware fnw, 3lc, most", 18, max, (8, 16, 32),
                       lambda side, reset, method: cafo_lead("fnw", True, side, reset, method, "",
                                                             "3lc"))


@experiment("cafo-causes", "the rows of cafo that miss, with other parameters")
def cafo_causes() -> Findings:
    method = "independent"

    def over(other: str, reset: int) -> Samples:
        return lead(saving(aware("cafo:64x64,optimize=on", reset), reset, method),
                    saving(other, reset, method))

    for reset in (16, 100):
        yield Figure(f"17: fnw, resets cost {reset}", 49, over("fnw:32", reset))
        yield Figure(f"17: flipmin as one flag, resets cost {reset}", 65, over("fnw:64", reset))
        yield Figure(f"19: fnw against aware fnw, resets cost {reset}", 23,
                     lead(saving(aware("fnw:8", reset), reset, method),
                          saving("fnw:8", reset, method)))
    yield Figure("18: aware flipmin as one flag, resets cost 4", 44, over(aware("fnw:64", 4), 4))
    for side in (8, 16, 32):
        yield Figure(f"45: blocks of {side}x{side}, resets cost 1", 18,
                     cafo_lead("fnw", True, side, 1, method, "", "3lc"))
