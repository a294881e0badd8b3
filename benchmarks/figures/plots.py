# SPDX-License-Identifier: GPL-2.0
"""Pictures of one or more panels, drawn by gnuplot."""
import math
import subprocess
from dataclasses import dataclass, field
from pathlib import Path
from typing import Sequence

from .lab import Outcome

Points = Sequence[Sequence[float]]
PANEL_WIDTH, PANEL_HEIGHT = 440, 380
COLOURS = ("0072b2", "009e73", "e69f00", "d55e00", "cc79a7", "56b4e9", "000000", "999999")


@dataclass(frozen=True)
class Panel:
    """Bars have a name for each x, and the others may. All else in `extra` is gnuplot's."""

    title: str
    x_label: str
    y_label: str
    series: dict[str, Points]
    style: str = "lines"  # or linespoints, points or bars
    names: Sequence[str] = field(default=())
    extra: str = ""


@dataclass(frozen=True)
class Plot:
    name: str  # of the file
    panels: Sequence[Panel]
    columns: int = 2


def bars(title: str, y_label: str, names: Sequence[str],
         series: dict[str, Sequence[float]]) -> Panel:
    return Panel(title, "", y_label, {label: list(enumerate(values))
                                      for label, values in series.items()}, "bars", names)


def capacity(title: str, outcomes: dict[str, Outcome], lowest: float = 0,
             from_start: bool = True) -> Panel:
    """Capacity curves, down to the lowest share, and from birth or from the first loss."""
    curves = {label: [(writes / 1e6, left) for writes, left in outcome.json["curve"]
                      if left >= lowest and (writes or from_start or left < 1)]
              for label, outcome in outcomes.items()}
    return Panel(title, "Millions of host writes per original page", "Share of capacity left",
                 dict(curves), extra=f"set yrange [{lowest}:{1 + (1 - lowest) / 25}]")


def quoted(text: str) -> str:
    return "'" + " ".join(text.split()).replace("'", "''") + "'"


def panel_script(panel: Panel) -> list[str]:
    slanted = len("".join(panel.names)) > 36
    script = ["reset", "set grid", f"set title {quoted(panel.title)}",
              f"set xlabel {quoted(panel.x_label)}", f"set ylabel {quoted(panel.y_label)}",
              "set key below Left reverse samplen 2",
              "set offsets 0, 0, graph 0.04, 0"]
    if panel.names:
        # The name of a tic is a format.
        tics = ", ".join(f"{quoted(name.replace('%', '%%'))} {x}"
                         for x, name in enumerate(panel.names))
        script += [f"set xtics ({tics}) {'rotate by 35 right' if slanted else ''}",
                   f"set xrange [-0.6:{len(panel.names) - 0.4}]"]
    width = 0.8 / len(panel.series)
    if panel.style == "bars":
        script += [f"set boxwidth {width}", "set style fill solid", "set yrange [*<0:*]"]
    series = {label: [(x, y) for x, y in points if math.isfinite(y)]
              for label, points in panel.series.items()}
    plots = []
    for index, label in enumerate(series):
        look = {"bars": f"using ($1 + {(index + 0.5) * width - 0.4}):2 with boxes",
                "lines": f"with lines lw 2 dt {1 + index // len(COLOURS)}"}.get(
                    panel.style, f"with {panel.style} pt {(7, 9, 5, 13)[index % 4]} ps 0.6")
        plots.append(f"'-' {look} lc rgb '#{COLOURS[index % len(COLOURS)]}' title {quoted(label)}")
    script += [panel.extra, "plot " + ", ".join(plots)]
    for points in series.values():
        script += [f"{x:.6g} {y:.6g}" for x, y in points or [(0, math.nan)]] + ["e"]
    return script


def draw(plot: Plot, folder: Path) -> None:
    columns = min(plot.columns, len(plot.panels))
    rows = math.ceil(len(plot.panels) / columns)
    width = PANEL_WIDTH * columns if columns > 1 else 3 * PANEL_WIDTH // 2
    script = [f"set terminal svg size {width},{PANEL_HEIGHT * rows} noenhanced "
              "font 'sans-serif,11' background 'white'", f"set multiplot layout {rows},{columns}"]
    for panel in plot.panels:
        script += panel_script(panel)
    done = subprocess.run(["gnuplot"], input="\n".join(script + ["unset multiplot", ""]).encode(),
                          capture_output=True, check=False)
    if done.returncode:
        raise OSError(f"gnuplot, on {plot.name}: {done.stderr.decode().strip()}")
    lines = (line.strip() for line in done.stdout.splitlines())
    (folder / f"{plot.name}.svg").write_bytes(b"".join(line + b"\n" for line in lines if line))
