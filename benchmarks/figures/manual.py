# SPDX-License-Identifier: GPL-2.0
"""Rewrites the parts of the manual's page that hold results."""
import re
import shutil
from pathlib import Path

from . import report
from .experiment import PAPERS, Result
from .lab import TOP

PAGE = TOP / "Documentation/reference/results/figures.rst"


def replace(text: str, part: str, new: str) -> str:
    start, end = f".. Start of the {part}, which make figures writes.", f".. End of the {part}."
    old = re.search(f"{re.escape(start)}.*{re.escape(end)}", text, re.DOTALL)
    if not old:
        raise OSError(f"{PAGE} lacks the comments around the {part}")
    return text.replace(old[0], f"{start}\n\n{new.strip()}\n\n{end}")


def rewrite(results: list[Result], pictures: Path) -> None:
    tables = []
    for paper in PAPERS:
        tables.append(f"{paper}\n{'=' * len(paper)}\n")
        tables += [report.as_rst(result) for result in results if result.experiment.paper == paper]
    overview = report.overview(results)
    text = replace(PAGE.read_text(encoding="utf-8"), "counts",
                   f"{report.counts(results)}\n\n{report.image(overview)}")
    PAGE.write_text(replace(text, "tables", "\n".join(tables)), encoding="utf-8")

    folder = PAGE.parent / report.PICTURES
    folder.mkdir(exist_ok=True)
    for old in folder.glob("*.svg"):
        old.unlink()
    for plot in [overview, *(plot for result in results for plot in result.plots)]:
        shutil.copy(pictures / f"{plot.name}.svg", folder)
