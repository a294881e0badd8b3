# SPDX-License-Identifier: GPL-2.0
"""Reruns published experiments. Fails if a figure is missed with no known cause."""
import argparse
import importlib
import json
import pkgutil
import resource
import subprocess
import sys
import time
from pathlib import Path

from . import experiments, report
from .figure import EXPERIMENTS, Experiment, Figure, Plot
from .lab import BUILD

MANUAL = BUILD.parent / "Documentation/reference/results/figures.rst"


def cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run(experiment: Experiment, folder: Path) -> list[Figure]:
    wall, cpu = time.monotonic(), cpu_seconds()
    figures = []
    for finding in experiment.run():
        if isinstance(finding, Plot):
            report.draw(finding, folder)
        else:
            figures.append(finding)
    print(f"{experiment.name} took {time.monotonic() - wall:.0f} s, "
          f"{cpu_seconds() - cpu:.0f} s of CPU", file=sys.stderr)
    return figures


def run_all(chosen: list[Experiment], folder: Path, manual: bool = False) -> int:
    tables, records = [], []
    folder.mkdir(parents=True, exist_ok=True)
    for experiment in chosen:
        figures = run(experiment, folder)
        tables.append(report.as_rst(experiment, figures))
        records += [report.as_json(experiment, figure) for figure in figures]
        print(tables[-1], flush=True)
        if manual:
            report.put_in_manual(MANUAL, experiment.name, tables[-1])
    (folder / "table.rst").write_text("\n".join(tables), encoding="utf-8")
    (folder / "table.json").write_text(json.dumps(records, indent=1) + "\n")

    missed = [record for record in records if record["missed"]]
    unexplained = sum(not record["cause"] for record in missed)
    print(f"{len(records)} figures, {len(missed)} missed, {unexplained} with no known cause; "
          f"tables and plots are in {folder}", file=sys.stderr)
    return 1 if unexplained else 0


def main() -> int:
    for module in pkgutil.iter_modules(experiments.__path__):
        importlib.import_module(f"{experiments.__name__}.{module.name}")
    known = {experiment.name: experiment for experiment in EXPERIMENTS}

    parser = argparse.ArgumentParser(prog="figures", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME",
                        help=f"default: all of {', '.join(known)}")
    parser.add_argument("--output", type=Path, default=BUILD / "figures", metavar="FOLDER")
    parser.add_argument("--manual", action="store_true", help="rewrite the manual's tables too")
    options = parser.parse_intermixed_args()
    for name in options.names:
        if name not in known:
            parser.error(f"unknown experiment '{name}'; allowed: {', '.join(known)}")
    try:
        return run_all([known[name] for name in options.names or known], options.output,
                       options.manual)
    except (OSError, subprocess.CalledProcessError) as error:
        print(f"figures: {error}", file=sys.stderr)
        return 1


if __name__ == "__main__":
    sys.exit(main())
