# SPDX-License-Identifier: GPL-2.0
"""The papers, and the register of their experiments."""
import inspect
from dataclasses import dataclass
from typing import Callable, Iterator, Union

from .plots import Plot
from .verdicts import Row

PAPERS = ECP, AEGIS, REPRAM, COOPERATION, DISSERTATION = (
    "ECP", "Aegis", "RePRAM", "Block cooperation", "Dissertation")

Findings = Iterator[Union[Row, Plot]]


@dataclass(frozen=True)
class Experiment:
    paper: str
    name: str
    title: str
    method: str
    run: Callable[[], Findings]


@dataclass(frozen=True)
class Result:
    experiment: Experiment
    rows: list[Row]
    plots: list[Plot]


EXPERIMENTS: list[Experiment] = []


def experiment(paper: str, name: str, title: str) -> Callable[[Callable[[], Findings]], None]:
    """Registers a generator of findings. Its docstring is its method, as the manual prints it."""
    return lambda run: EXPERIMENTS.append(
        Experiment(paper, name, title, inspect.getdoc(run) or "", run))
