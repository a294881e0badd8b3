# SPDX-License-Identifier: GPL-2.0
"""Schechter, Loh, Strauss and Burger: Use ECP, not ECC (ISCA 2010)."""
import math

from ..experiment import ECP, Findings, experiment
from ..lab import PAPER_PAGES, Outcome, overhead_bits, sim
from ..plots import Panel, Plot, capacity
from ..samples import Samples, least
from ..verdicts import EXACTLY, Check, Claim, Figure, within

ROW = 512
# Table 4: billions of writes per page before 5% and 50% of the capacity are lost.
PLAIN = {"ecp:1": (0.6, 1.6), "ecp:2": (1.9, 2.6), "ecp:4": (3.2, 3.7), "ecp:6": (3.9, 4.4),
         "ecp:10": (4.9, 5.2)}
LAYERED = {"ecp-layered:0+32": (2.6, 2.8), "ecp-layered:5+35": (5.0, 5.1),
           "ecp-layered:9+37": (5.7, 5.8)}
# Table 3: percent of space, for 1 to 10 errors.
ECP_SPACE = (2.1, 4.1, 6.0, 8.0, 10.0, 11.9, 13.9, 15.8, 17.8, 19.7)
OPTIMAL_SPACE = (2.1, 3.9, 5.5, 7.0, 8.6, 10.0, 11.3, 12.7, 14.1, 15.4)
RIVALS = {"none": "none", "sec": "sec", "drm": "none retire=drm", "wilkerson:4": "wilkerson:4",
          "perfect:9": "perfect:9", "ecp:6": "ecp:6"}
RIVAL_PAGES = 128
WIDTHS = (128, 256, ROW)


def table_4(rows: dict[str, tuple[float, float]]) -> Findings:
    for scheme, published in rows.items():
        outcome = sim(f"scheme={scheme}", PAPER_PAGES, write_width=ROW)
        for percent, billions in zip((5, 50), published):
            yield Figure(f"{scheme}, {percent}% lost", billions,
                         outcome[f"writes_to_{percent}pct"] / 1e9, within(0.2))


@experiment(ECP, "ecp", "table 4, in 1e9 writes per page")
def plain() -> Findings:
    """2,048 pages a chip, and writes of one line. Survivors take over the dead pages' writes."""
    return table_4(PLAIN)


@experiment(ECP, "ecp-layered", "the rest of table 4")
def layered() -> Findings:
    """As above."""
    return table_4(LAYERED)


def entries_near(bits: list[int], percents: tuple[float, ...]) -> Samples:
    return Samples.of([sum(abs(100 * got / ROW - wanted) < 0.1
                           for got, wanted in zip(bits, percents))])


@experiment(ECP, "ecp-space", "table 3, entries within 0.1 point")
def table_3() -> Findings:
    """ECP's bits are read off a device. The optimal encoding is only the paper's formula."""
    errors = range(1, len(ECP_SPACE) + 1)
    yield Figure("ecp:1 to ecp:10", len(errors),
                 entries_near([overhead_bits(f"ecp:{n}") for n in errors], ECP_SPACE), EXACTLY)
    optimal = [n + math.ceil(math.log2(sum(math.comb(ROW + n - 1, e) for e in range(n + 1))))
               for n in errors]
    yield Check("the optimal encoding", len(errors), entries_near(optimal, OPTIMAL_SPACE), EXACTLY)


def wear_out(scheme: str, width: int = ROW, cov: float = 0.25) -> Outcome:
    return sim(f"scheme={scheme} meta_wear=on cov={cov}", RIVAL_PAGES, write_width=width)


def lead(scheme: str, rival: str, width: int = ROW, cov: float = 0.25,
         measure: str = "writes_to_50pct") -> Samples:
    return wear_out(scheme, width, cov)[measure].percent_over(wear_out(rival, width, cov)[measure])


def panel(figure: int, width: int, cov: float) -> Panel:
    return capacity(f"Figure {figure}: {width} bits a write, cov={cov}",
                    {name: wear_out(scheme, width, cov) for name, scheme in RIVALS.items()})


@experiment(ECP, "ecp-rivals", "figures 3 and 4, in percent more writes")
def rivals() -> Findings:
    """
    128 pages a chip, and ``meta_wear=on``. The paper's pairing is ``scheme=none retire=drm``.
    Writes are counted until half the capacity is lost; against pairing, which starts by losing
    half, until all is.
    """
    yield Plot("ecp-rivals", [*(panel(3, width, 0.25) for width in WIDTHS),
                              panel(4, ROW, 0.2), panel(4, ROW, 0.3)])
    cases = [*((width, 0.25) for width in WIDTHS), (ROW, 0.2), (ROW, 0.3)]
    yield Claim("ecp:6 over wilkerson:4, least of the panels",
                least(lead("ecp:6", "wilkerson:4", *case) for case in cases), 0)
    yield Claim("ecp:6 over sec, least", least(lead("ecp:6", "sec", *case) for case in cases), 0)
    yield Claim("ecp:6 over pairing, least",
                least(lead("ecp:6", RIVALS["drm"], *case, "writes_to_death") for case in cases), 0)
    yield Claim("ecp:6 over perfect:9, 128 bits", lead("ecp:6", "perfect:9", 128), 0)
    yield Claim("perfect:9 over ecp:6, 512 bits", lead("perfect:9", "ecp:6"), 0)
    yield Claim("sec over pairing, cov=0.2",
                lead("sec", RIVALS["drm"], ROW, 0.2, "writes_to_death"), 0)
    yield Claim("pairing over sec, cov=0.3",
                lead(RIVALS["drm"], "sec", ROW, 0.3, "writes_to_death"), 0)


@experiment(ECP, "ecp-rotation", "figures 6 and 8, in percent more writes")
def rotation() -> Findings:
    """
    As above, with ``rotate=1e-4`` in figure 6. Figure 8 is the capacity curve of ``ecp:5``,
    times the share of its cells that hold data; the text claims nothing of it.
    """
    ecp, perfect = (f"{scheme},rotate=1e-4" for scheme in ("ecp:6", "perfect:9"))
    data = ROW / (ROW + overhead_bits("ecp:5"))
    curve = wear_out("ecp:5", ROW, 0.3).json["curve"]
    yield Plot("ecp-rotation", [
        *(capacity(f"Figure 6: {width} bits a write",
                   {scheme: wear_out(scheme, width) for scheme in (ecp, perfect)})
          for width in WIDTHS),
        Panel("Figure 8: cov=0.3", "Millions of host writes per original page",
              "Effective share of all cells",
              {"ecp:5": [(writes / 1e6, data * left) for writes, left in curve]})])
    for width in WIDTHS[:-1]:
        yield Claim(f"ecp:6 over perfect:9, {width} bits", lead(ecp, perfect, width), 0)
    yield Claim("perfect:9 gains by rotation, 128 bits", lead(perfect, "perfect:9", 128), 0)
    yield Claim("rotation helps ecp:6 more than perfect:9, 512 bits",
                lead(ecp, "ecp:6") - lead(perfect, "perfect:9"), 0)
