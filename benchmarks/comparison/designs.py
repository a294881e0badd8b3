# SPDX-License-Identifier: GPL-2.0
"""The table and plot of all that is registered."""

import csv
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tabulate import tabulate  # type: ignore[import]

from ..agreement.workloads import PAGE, SIZE, write_log
from .runs import BASELINE, OUTPUT, pcmctl, simulate

# They give up no page by themselves, or leave that to a program or the host.
NO_LIFE_OF_ITS_OWN = ("off", "external", "host", "static")
# As their papers have them.
WITH_NO_SCHEME = ["scheme=none retire=drm", "scheme=none retire=repram:dim3"]
# Each sound line is read, written and read back by a write, and read once more by a read.
ACCESSES_OF_A_PAGE = 4 * 64


def designs() -> list[str]:
    """Each scheme's first example under static sparing, and each policy above the baseline."""
    found = []
    for kind in pcmctl("schemes")[0]:
        choices = [example.split()[0] for example in kind["examples"]]
        if kind["setting"] == "scheme":
            found.append(choices[0])
        elif kind["setting"] == "retire" and kind["name"] not in NO_LIFE_OF_ITS_OWN:
            found += [choices[0], *(choice for choice in choices[1:] if "," not in choice)]
    return sorted(dict.fromkeys(found + WITH_NO_SCHEME), key=lambda design: "retire=" in design)


def extra_accesses(design: str, trace: Path, cov: str) -> float:
    """Over real I/O, until half of the pages are gone; as a share of a sound disk's."""
    status = pcmctl("replay", str(trace), "--loop", f"size={SIZE}", "spare=100%", "endurance=2000",
                    f"cov={cov}", *design.split())[0]
    pages = status["bytes_written"] / PAGE
    return float((status["line_reads"] + status["line_writes"]) / pages / ACCESSES_OF_A_PAGE - 1)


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
    rows = [(design, life["overhead_bits"],
             life["writes_to_first_loss"] / lives[BASELINE]["writes_to_first_loss"],
             life["writes_to_50pct"] / lives[BASELINE]["writes_to_50pct"],
             100 * extra[design], life["warned"])
            for design, life in lives.items()]

    with open(OUTPUT / "comparison.csv", "w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["number", "layer", "design", "bits", "first_loss", "half", "accesses"])
        writer.writerows([number, "retire" if "retire=" in row[0] else "scheme", *row[:5]]
                         for number, row in enumerate(rows, 1))
    subprocess.run(["gnuplot", Path(__file__).with_name("comparison.gp")], cwd=OUTPUT, check=True)
    return str(tabulate(
        [[number, f"``{design}``" + " (estimate)" * warned, bits, f"{first:.2f}", f"{half:.2f}",
          f"{accesses:.1f}%"]
         for number, (design, bits, first, half, accesses, warned) in enumerate(rows, 1)],
        ["No.", "Design", "Bits", "First loss", "Half gone", "Extra accesses"], "rst",
        disable_numparse=True))
