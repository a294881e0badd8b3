# SPDX-License-Identifier: GPL-2.0
"""Results as reStructuredText and JSON."""
import math
from collections import Counter
from typing import Any, Optional

from tabulate import tabulate  # type: ignore[import]

from .experiment import PAPERS, Result
from .plots import Panel, Plot
from .samples import Samples
from .verdicts import (AGREES, DIFFERS, FAILS, FITTED, HOLDS, MISSED, REPRODUCED, SAME_DIRECTION,
                       UNKNOWN, Check, Claim, Figure, Row, falls_short)

VERDICTS = (REPRODUCED, FITTED, SAME_DIRECTION, MISSED)
PICTURES = "figures"


def with_interval(samples: Samples) -> str:
    if not math.isfinite(samples.mean):
        return "infinite" if samples.mean > 0 else "undefined"
    if not samples.ci95:
        return f"{samples.mean:.4g}"
    decimals = max(0, 2 - math.floor(math.log10(max(abs(samples.mean), samples.ci95))))
    decimals += 0.5 < samples.mean < 2
    return f"{samples.mean:.{decimals}f} ± {samples.ci95:.{decimals}f}"


def expected(row: Row) -> Optional[float]:
    if isinstance(row, Figure):
        return row.published
    if isinstance(row, Check):
        return row.calculated
    return None if isinstance(row, Claim) else row.analogue_of


def allowance(row: Row) -> Optional[float]:
    return row.tolerance.around(expected(row) or 0) if isinstance(row, (Figure, Check)) else None


def expectation(row: Row) -> str:
    if isinstance(row, Claim):
        return ", ".join(f"{word} {bound:g}" for word, bound in
                         (("over", row.above), ("under", row.below)) if math.isfinite(bound))
    return "" if expected(row) is None else f"{expected(row):.4g}"


def judgement(row: Row) -> str:
    if isinstance(row, Figure) and row.fit and row.verdict == FITTED:
        return f"fitted, 1 of {row.fit.readings}"
    if not falls_short(row):
        return row.verdict
    cause = row.cause if row.cause == UNKNOWN else f"`{row.cause}`_"
    return f"{row.verdict}: {cause if row.cause else 'NOT LOOKED INTO'}"


def as_table(rows: list[Row]) -> str:
    columns = {
        "What": [row.label for row in rows],
        "Expected": [expectation(row) for row in rows],
        "Within": ["" if allowance(row) is None else f"{allowance(row):.2g}" for row in rows],
        "Measured": [with_interval(row.measured) for row in rows],
        "Other reading": [with_interval(row.fit.measured) if isinstance(row, Figure) and row.fit
                          else "" for row in rows],
        "Verdict": [judgement(row) for row in rows],
    }
    return str(tabulate({name: cells for name, cells in columns.items() if any(cells)}, "keys",
                        tablefmt="rst", disable_numparse=True))


def image(plot: Plot) -> str:
    titles = "; ".join(dict.fromkeys(panel.title.partition(":")[0] for panel in plot.panels))
    return f".. image:: {PICTURES}/{plot.name}.svg\n   :alt: {titles}"


def as_rst(result: Result) -> str:
    heading = f"{result.experiment.name}: {result.experiment.title}"
    parts = [f"{heading}\n{'-' * len(heading)}", result.experiment.method,
             *map(image, result.plots), as_table(result.rows)]
    return "\n\n".join(part for part in parts if part) + "\n"


def rows_of(results: list[Result], *papers: str) -> list[Row]:
    return [row for result in results if result.experiment.paper in papers for row in result.rows]


def counts(results: list[Result]) -> str:
    table = []
    for name, papers in [*((paper, (paper,)) for paper in PAPERS), ("All", PAPERS)]:
        count = Counter(row.verdict for row in rows_of(results, *papers))
        table.append([name, sum(count[verdict] for verdict in VERDICTS),
                      *(count[verdict] for verdict in VERDICTS),
                      f"{count[HOLDS]} of {count[HOLDS] + count[FAILS]}",
                      f"{count[AGREES]} of {count[AGREES] + count[DIFFERS]}"])
    return str(tabulate(table, ["Paper", "Figures", *map(str.capitalize, VERDICTS),
                                "Claims that hold", "Checks that agree"], tablefmt="rst"))


def overview(results: list[Result]) -> Plot:
    """A fitted figure is drawn at its fitted value, and a gain as a gain, whatever its unit."""
    values: dict[str, list[tuple[float, float]]] = {verdict: [] for verdict in VERDICTS}
    ratios: dict[str, list[tuple[float, float]]] = {verdict: [] for verdict in VERDICTS}
    for column, paper in enumerate(PAPERS):
        figures = [row for row in rows_of(results, paper) if isinstance(row, Figure)]
        for index, figure in enumerate(figures):
            fit = figure.fit if figure.verdict == FITTED else None
            got = (fit or figure).measured
            neutral, point = figure.tolerance.neutral or 0, figure.tolerance.point
            published, measured = ((value - neutral) / point
                                   for value in (figure.published, got.mean))
            if measured:
                values[figure.verdict].append((abs(published), abs(measured)))
            ratios[figure.verdict].append((column - 0.4 + 0.8 * index / len(figures),
                                           min(max(measured / published, 0), 3)))
    return Plot("overview", [
        Panel("Measured against published", "Published, in its own unit or percent gained",
              "Measured", dict(values), "points",
              extra="unset offsets; set logscale xy; set xrange [0.005:3e4]; "
                    "set yrange [0.005:3e4]; set arrow from graph 0,0 to graph 1,1 nohead back"),
        Panel("Each figure, by paper", "", "Measured / published, cut off at 0 and 3",
              dict(ratios), "points", PAPERS,
              "set yrange [-0.1:3.1]; set arrow from graph 0, first 1 to graph 1, first 1 nohead")])


def as_json(result: Result, row: Row) -> dict[str, Any]:
    def finite(value: float) -> Optional[float]:
        return value if math.isfinite(value) else None

    fit = row.fit if isinstance(row, Figure) else None
    return {
        "paper": result.experiment.paper,
        "experiment": result.experiment.name,
        "kind": type(row).__name__.lower(),
        "figure": row.label,
        "published": expected(row),
        "measured": finite(row.measured.mean),
        "ci95": finite(row.measured.ci95),
        "values": list(map(finite, row.measured.values)),
        "other_reading": finite(fit.measured.mean) if fit else None,
        "tolerance": None if allowance(row) is None else f"{allowance(row):g}",
        "verdict": row.verdict or None,
        "missed": falls_short(row),
        "cause": row.cause if falls_short(row) else None,
    }
