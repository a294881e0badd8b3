# SPDX-License-Identifier: GPL-2.0
"""Reruns published experiments. Fails if a row falls short, and nobody has looked into it."""
import argparse
import importlib
import json
import pkgutil
import resource
import sys
import time
from pathlib import Path

from . import experiments, manual, report
from .experiment import EXPERIMENTS, PAPERS, Experiment, Result
from .lab import BENCH
from .plots import Plot, draw
from .verdicts import falls_short


def clocks() -> tuple[float, float]:
    usages = map(resource.getrusage, (resource.RUSAGE_CHILDREN, resource.RUSAGE_SELF))
    return time.monotonic(), sum(usage.ru_utime + usage.ru_stime for usage in usages)


def time_since(start: tuple[float, float]) -> str:
    wall, cpu = clocks()
    return f"{wall - start[0]:.0f} s, {cpu - start[1]:.0f} s of CPU"


def run_all(chosen: list[Experiment], folder: Path) -> list[Result]:
    results = []
    pictures = folder / report.PICTURES
    pictures.mkdir(parents=True, exist_ok=True)
    for number, experiment in enumerate(chosen, 1):
        start = clocks()
        print(f"[{number}/{len(chosen)}] {experiment.name} ", end="", file=sys.stderr, flush=True)
        findings = list(experiment.run())
        results.append(Result(experiment, [row for row in findings if not isinstance(row, Plot)],
                              [plot for plot in findings if isinstance(plot, Plot)]))
        for plot in results[-1].plots:
            draw(plot, pictures)
        print(f" {time_since(start)}", file=sys.stderr)
        print(f"{experiment.title}\n{report.as_table(results[-1].rows)}\n", flush=True)
    draw(report.overview(results), pictures)
    (folder / "table.rst").write_text("\n".join(map(report.as_rst, results)), encoding="utf-8")
    records = [report.as_json(result, row) for result in results for row in result.rows]
    (folder / "table.json").write_text(json.dumps(records, indent=1) + "\n")
    print(report.counts(results))
    return results


def status_of(results: list[Result]) -> int:
    new = [f"{result.experiment.name}: {row.label}" for result in results for row in result.rows
           if falls_short(row) and not row.cause]
    for name in new:
        print(f"figures: falls short, and has not been looked into: {name}", file=sys.stderr)
    return 1 if new else 0


def parse_options(known: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="figures", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME",
                        help=f"default: all of {', '.join(known)}")
    parser.add_argument("--output", type=Path, default=BENCH.kept.parent, metavar="FOLDER")
    parser.add_argument("--programs", type=Path, default=BENCH.programs, metavar="FOLDER",
                        help="another build to measure")
    parser.add_argument("--reuse", action="store_true",
                        help="take the runs that the output folder has kept, whatever made them")
    parser.add_argument("--quick", action="store_true",
                        help="use tiny chips, only to see that the experiments run")
    parser.add_argument("--manual", action="store_true", help="rewrite the manual's page too")
    options = parser.parse_intermixed_args()
    for name in options.names:
        if name not in known:
            parser.error(f"unknown experiment '{name}'; allowed: {', '.join(known)}")
    if options.manual and (options.names or options.quick):
        parser.error("--manual needs all the experiments, at their full size")
    return options


def main() -> int:
    for module in pkgutil.iter_modules(experiments.__path__):
        importlib.import_module(f"{experiments.__name__}.{module.name}")
    known = {experiment.name: experiment
             for experiment in sorted(EXPERIMENTS, key=lambda one: PAPERS.index(one.paper))}
    options = parse_options(list(known))
    BENCH.programs, BENCH.kept = options.programs.resolve(), options.output / "runs"
    BENCH.reuse, BENCH.quick = options.reuse, options.quick

    start = clocks()
    try:
        results = run_all([known[name] for name in options.names or known], options.output)
        if options.manual:
            manual.rewrite(results, options.output / report.PICTURES)
    except OSError as error:
        print(f"\nfigures: {error}", file=sys.stderr)
        return 1
    print(f"All took {time_since(start)}; tables and pictures are in {options.output}",
          file=sys.stderr)
    if options.quick:
        print("The chips were too small for the verdicts to mean anything.", file=sys.stderr)
        return 0
    return status_of(results)


if __name__ == "__main__":
    sys.exit(main())
