# SPDX-License-Identifier: GPL-2.0
"""Chapter 3 and section 6.2 of Maddah's dissertation: what the write encoders save."""
from typing import Callable, Iterable

from ..experiment import DISSERTATION, Findings, experiment
from ..lab import trial
from ..plots import Plot, bars
from ..samples import Samples, least, most
from ..verdicts import PERCENT_GAIN, UNKNOWN, Check, Figure, Note, within

# The text varies the cost of a reset, but gives no range. Its largest example is 4.
RESET_COSTS = (1, 2, 3, 4)
# The sides of CAFO's blocks of 32, 128 and 512 bytes.
SIDES = (16, 32, 64)
CAUSES = {"17: fnw, 512B, most": UNKNOWN, "17: flipmin, most": UNKNOWN,
          "18: aware flipmin, 32B, least": UNKNOWN,
          "18: aware flipmin, most": "Encoder parameters",
          "45: aware fnw, 3lc, most": "Encoder parameters"}
# Percent of words. The first changes as many bits as the text's most repetitive programs do.
CHANGES = (22, 50, 100)


def saving(encoder: str, reset: int, method: str, cell: str = "slc") -> Samples:
    """Percent of differential write's cost that is saved. The method is a trial and its numbers."""
    kind, *numbers = method.split()
    runs = trial(kind, f"line=32768 scheme=none cell={cell} encode={encoder}", 1,
                 *map(int, numbers))
    return runs.each(lambda flips: 100 - 100 * (flips[0] + reset * flips[1]) /
                     (flips[2] + reset * flips[3]))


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


def extreme(label: str, published: float, pick: Callable[[Iterable[Samples]], Samples],
            sides: Iterable[int], measure: Callable[[int, int, str], Samples]) -> Findings:
    """The least or the greatest over blocks and costs, which is what the text quotes."""
    def under(method: str) -> Samples:
        return pick(measure(side, reset, method) for side in sides for reset in RESET_COSTS)

    yield Figure(label, published, under("independent"), PERCENT_GAIN, CAUSES.get(label, ""))
    yield Note(f"{label}, steady", under("steady"))


@experiment(DISSERTATION, "flips", "percent of flips saved on random data")
def flips() -> Findings:
    """
    The encoder alone, in steady state, on 16 pages a seed, with flags counted. Flip-Min's value is
    calculated for 256 unrelated candidates.
    """
    for encoder, calculated in (("fnw:8", 18.3), ("fnw:16", 14.6), ("fnw:32", 11.3),
                                ("fnw:64", 8.5)):
        yield Check(encoder, calculated, saving(encoder, 1, "steady"), within(0.5))
    yield Check("flipmin", 24.5, saving("flipmin", 1, "steady"), within(0.5), "Encoder parameters")
    for encoder in ("fnw:4", "cafo:8x8", "cafo:8x8,optimize=on", "cafo:16x16",
                    "cafo:16x16,optimize=on"):
        yield Note(encoder, saving(encoder, 1, "steady"))


@experiment(DISSERTATION, "cafo",
            "figures 17 to 21 and 45, percent of CAFO's saving that a rival lacks")
def cafo() -> Findings:
    """
    As in the dissertation, old contents are random at each write, unless a row says steady, and
    rivals have CAFO's overhead. A row is the least or most over blocks of 32, 128 and 512 bytes
    (at three levels, 8, 16 and 32 cells square) and resets that cost 1 to 4. Figure 21 needs SPEC
    traces. Its analogue is a stream in which each write gives a share of the 32-bit words new
    random values, and a reset costs 2.
    """
    def over(name: str, cost_aware: bool,
             options: str = ",optimize=on") -> Callable[[int, int, str], Samples]:
        return lambda side, reset, method: cafo_lead(name, cost_aware, side, reset, method, options)

    def from_awareness(name: str) -> Callable[[int, int, str], Samples]:
        return lambda side, reset, method: lead(
            saving(aware(rival(name, side), reset), reset, method),
            saving(rival(name, side), reset, method))

    yield from extreme("17: fnw, 32B, least", 24, least, [16], over("fnw", False))
    yield from extreme("17: fnw, 512B, most", 49, most, [64], over("fnw", False))
    yield from extreme("17: flipmin, most", 65, most, SIDES, over("flipmin", False))
    yield from extreme("18: aware fnw, most", 25, most, SIDES, over("fnw", True))
    yield from extreme("18: aware flipmin, 32B, least", -2, least, [16], over("flipmin", True))
    yield from extreme("18: aware flipmin, most", 44, most, SIDES, over("flipmin", True))
    yield from extreme("19: fnw against aware fnw, most", 23, most, [16], from_awareness("fnw"))
    yield from extreme("19: the same for flipmin", 18, most, [16], from_awareness("flipmin"))
    yield from extreme("20: aware fnw, optimize=off, least", 15, least, [32], over("fnw", True, ""))
    yield from extreme("45: aware fnw, 3lc, most", 18, most, (8, 16, 32),
                       lambda side, reset, method: cafo_lead("fnw", True, side, reset, method, "",
                                                             "3lc"))

    streams = {name: [cafo_lead(name, True, 32, 2, f"updates {percent}") for percent in CHANGES]
               for name in ("fnw", "flipmin")}
    yield Plot("cafo", [bars("Figure 21, an analogue: 128 bytes", "Percent of CAFO's saving lacked",
                             [f"{percent}% of words" for percent in CHANGES],
                             {f"aware {name}": [one.mean for one in row]
                              for name, row in streams.items()})])
    for (name, row), published in zip(streams.items(), (19, 15)):
        yield Note(f"21: aware {name}, {CHANGES[1]}% of words change", row[1], published)


@experiment(DISSERTATION, "cafo-causes", "the rows of cafo that fall short, with other parameters")
def cafo_causes() -> Findings:
    """A Flip-Min whose two flags save no more than one is ``fnw:64``."""
    method = "independent"

    def over(other: str, reset: int) -> Samples:
        return lead(saving(aware("cafo:64x64,optimize=on", reset), reset, method),
                    saving(other, reset, method))

    for reset in (16, 100):
        yield Note(f"17: fnw, resets cost {reset}", over("fnw:32", reset))
        yield Note(f"17: flipmin as one flag, resets cost {reset}", over("fnw:64", reset))
        yield Note(f"19: fnw against aware fnw, resets cost {reset}",
                   lead(saving(aware("fnw:8", reset), reset, method),
                        saving("fnw:8", reset, method)))
    yield Note("18: aware flipmin as one flag, resets cost 4", over(aware("fnw:64", 4), 4))
    for side in (8, 16, 32):
        yield Note(f"45: blocks of {side}x{side}, resets cost 1",
                   cafo_lead("fnw", True, side, 1, method, "", "3lc"))
