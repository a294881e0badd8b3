# SPDX-License-Identifier: GPL-2.0
"""Findings as reStructuredText, JSON and SVG."""
import math
import re
import subprocess
from pathlib import Path
from typing import Any

from tabulate import tabulate  # type: ignore[import]

from .figure import Experiment, Figure, Plot
from .samples import Samples


def with_interval(samples: Samples) -> str:
    if len(samples.values) == 1:
        return f"{samples.mean:.4g}"
    decimals = max(0, 2 - math.floor(math.log10(abs(samples.mean) or 1)))
    decimals += abs(samples.mean) < 2
    return f"{samples.mean:.{decimals}f} ± {samples.ci95:.{decimals}f}"


def as_rst(experiment: Experiment, figures: list[Figure]) -> str:
    rows = [(figure.label, "" if figure.published is None else f"{figure.published:g}",
             with_interval(figure.measured), figure.tolerance.text if figure.tolerance else "",
             figure.verdict) for figure in figures]
    table = tabulate(rows, ("Figure", "Published", "Measured", "Within", "Verdict"),
                     tablefmt="rst", disable_numparse=True)
    heading = f"{experiment.name}: {experiment.title}"
    return f"{heading}\n{'-' * len(heading)}\n\n{table}\n"


def put_in_manual(manual: Path, name: str, table: str) -> None:
    """Replaces the experiment's section, or adds it at the end."""
    text = manual.read_text(encoding="utf-8")
    old = re.search(rf"^{re.escape(name)}: .*\n-+\n\n(.+\n)+", text, re.MULTILINE)
    text = text.replace(old[0], table) if old else f"{text.rstrip()}\n\n{table}"
    manual.write_text(text, encoding="utf-8")


def as_json(experiment: Experiment, figure: Figure) -> dict[str, Any]:
    return {
        "experiment": experiment.name,
        "figure": figure.label,
        "published": figure.published,
        "measured": figure.measured.mean,
        "ci95": figure.measured.ci95,
        "values": figure.measured.values,
        "tolerance": figure.tolerance.text if figure.tolerance else None,
        "missed": figure.missed,
        "cause": figure.cause if figure.missed else None,
    }


def quoted(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


def draw(plot: Plot, folder: Path) -> None:
    script = [
        "set terminal svg size 900,500 noenhanced background 'white'",
        f"set title {quoted(plot.title)}",
        f"set xlabel {quoted(plot.x_label)}",
        f"set ylabel {quoted(plot.y_label)}",
        "set key outside right top Left reverse; set grid; set offsets 0, 0, graph 0.03, 0",
        "plot " + ", ".join(f"'-' with lines lw 2 dt {1 + index // 8} title {quoted(label)}"
                            for index, label in enumerate(plot.curves)),
    ]
    for points in plot.curves.values():
        script += [f"{x} {y}" for x, y in points] + ["e"]
    done = subprocess.run(["gnuplot"], input="\n".join(script).encode() + b"\n",
                          stdout=subprocess.PIPE, check=True)
    (folder / f"{plot.name}.svg").write_bytes(done.stdout)
