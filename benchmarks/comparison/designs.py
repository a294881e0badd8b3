# SPDX-License-Identifier: GPL-2.0
"""The table and plot of all that is registered."""

import csv
import math
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tabulate import tabulate  # type: ignore[import]

from ..agreement.workloads import PAGE, SIZE, write_log
from .labels import place
from .runs import BASELINE, OUTPUT, pcmctl, simulate

# They give up no page by themselves, or leave that to a program or the host.
NO_LIFE_OF_ITS_OWN = ("off", "external", "host", "static")
# Published designs that are options or combinations here.
VARIANTS = ["scheme=ecp:6,coop=multi", "scheme=bch:6,invert=separate", "retire=repram:dim2",
            "scheme=none retire=drm", "scheme=none retire=repram:dim3"]
# Each sound line is read, written and read back by a write, and read once more by a read.
ACCESSES_OF_A_PAGE = 4 * 64
# In percent. The plot's axis is logarithmic.
LEAST_ACCESSES = 0.01


def designs() -> list[str]:
    """Each scheme's first example under static sparing, and each policy above the baseline."""
    found = []
    for kind in pcmctl("schemes")[0]:
        choices = [example.split()[0] for example in kind["examples"]]
        if kind["setting"] == "scheme":
            found.append(choices[0])
        elif kind["setting"] == "retire" and kind["name"] not in NO_LIFE_OF_ITS_OWN:
            found += [choices[0], *(choice for choice in choices[1:] if "," not in choice)]
    return sorted(dict.fromkeys(found + VARIANTS), key=lambda design: "retire=" in design)


def extra_accesses(design: str, trace: Path, cov: str) -> float:
    """Over real I/O, until half of the pages are gone; as a share of a sound disk's."""
    status = pcmctl("replay", str(trace), "--loop", f"size={SIZE}", "spare=100%", "endurance=2000",
                    f"cov={cov}", *design.split())[0]
    pages = status["bytes_written"] / PAGE
    return float((status["line_reads"] + status["line_writes"]) / pages / ACCESSES_OF_A_PAGE - 1)


def bits_in_pcm(design: str) -> int:
    """For each 512 of data. Unlike overhead_bits, a plan counts what policies keep there too."""
    # Given no scheme, a plan would choose one.
    words = design.split() if "scheme=" in design else [BASELINE, design]
    plan = pcmctl("plan", "--capacity=4G", "--writes=1", "size=16K", "cov=0.1", *words)[0]["best"]
    return int(round(512 * (plan["physical_bytes"] / plan["size"] - 1)))


def draw(rows: list[tuple[str, float, float, float, float]]) -> None:
    first = [row[0] for row in rows].index(BASELINE)
    by_bits = place([(bits, half) for _, bits, _, half, _ in rows], first)
    by_accesses = place([(math.log10(max(accesses, LEAST_ACCESSES)), half)
                         for *_, half, accesses in rows], first)
    with open(OUTPUT / "comparison.csv", "w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["number", "layer", "design", "bits", "first_loss", "half", "accesses",
                         "bits_label_x", "bits_label_y", "accesses_label_x", "accesses_label_y"])
        for number, (row, left, (x, y)) in enumerate(zip(rows, by_bits, by_accesses), 1):
            writer.writerow([number, "retire" if "retire=" in row[0] else "scheme", *row, *left,
                             10 ** x, y])
    subprocess.run(["gnuplot", "-e", f"LEAST = {LEAST_ACCESSES}",
                    Path(__file__).with_name("comparison.gp")], cwd=OUTPUT, check=True)


def compare(size: str, cov: str, chips: int, only: list[str]) -> str:
    trace = OUTPUT / "write-and-read"
    write_log(trace, ((action, offset, PAGE) for offset in range(0, SIZE, PAGE)
                      for action in ("write", "read")))
    chosen = [design for design in designs()
              if design == BASELINE or not only or any(word in design for word in only)]
    lives = {design: simulate(f"size={size} cov={cov} {design}", chips) for design in chosen}
    with ThreadPoolExecutor() as pool:
        shares = pool.map(lambda design: extra_accesses(design, trace, cov), chosen)
        extra = dict(zip(chosen, shares))
    rows = [(design, bits_in_pcm(design),
             life["writes_to_first_loss"] / lives[BASELINE]["writes_to_first_loss"],
             life["writes_to_50pct"] / lives[BASELINE]["writes_to_50pct"],
             100 * extra[design], life["warned"])
            for design, life in lives.items()]

    draw([row[:5] for row in rows])
    return str(tabulate(
        [[number, f"``{design}``" + " (estimate)" * warned, bits, f"{first:.2f}", f"{half:.2f}",
          f"{accesses:.1f}%"]
         for number, (design, bits, first, half, accesses, warned) in enumerate(rows, 1)],
        ["No.", "Design", "Bits", "First loss", "Half gone", "Extra accesses"], "rst",
        disable_numparse=True))
