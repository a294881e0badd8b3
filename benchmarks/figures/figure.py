# SPDX-License-Identifier: GPL-2.0
"""What an experiment yields: figures to judge, and plots."""
from dataclasses import dataclass
from typing import Callable, Iterator, Optional, Union

from .lab import Outcome
from .samples import Samples


@dataclass(frozen=True)
class Tolerance:
    text: str
    allows: Callable[[float, float], bool]  # measured, published


def within(amount: float) -> Tolerance:
    return Tolerance(f"{amount:g}", lambda got, wanted: abs(got - wanted) <= amount)


def within_percent(percent: float) -> Tolerance:
    return Tolerance(f"{percent:g}%", lambda got, wanted: abs(got / wanted - 1) <= percent / 100)


EXACTLY = Tolerance("exact", lambda got, wanted: got == wanted)
# For the difference between two figures of which only the order must hold.
SAME_SIGN = Tolerance("sign", lambda got, wanted: got * wanted > 0)


@dataclass(frozen=True)
class Figure:
    label: str
    published: Optional[float]
    measured: Samples
    tolerance: Optional[Tolerance] = None  # without one, it is only reported
    cause: str = ""  # of a known miss: the heading in figures.rst that demonstrates it

    @property
    def missed(self) -> bool:
        if self.tolerance is None or self.published is None:
            return False
        return not self.tolerance.allows(self.measured.mean, self.published)

    @property
    def verdict(self) -> str:
        if self.missed:
            return f"missed: `{self.cause}`_" if self.cause else "MISSED"
        return "met" if self.tolerance else "reported"


@dataclass(frozen=True)
class Plot:
    name: str  # of the file
    title: str
    x_label: str
    y_label: str
    curves: dict[str, list[list[float]]]


def lifetime_plots(name: str, title: str, outcomes: dict[str, Outcome]) -> Iterator[Plot]:
    yield Plot(f"{name}-capacity", title, "Host writes per original page", "Capacity left",
               {label: outcome.json["curve"] for label, outcome in outcomes.items()})
    yield Plot(f"{name}-survival", title, "Writes that a page has taken", "Pages surviving",
               {label: outcome.json["survival"] for label, outcome in outcomes.items()})


Findings = Iterator[Union[Figure, Plot]]


@dataclass(frozen=True)
class Experiment:
    name: str
    title: str
    run: Callable[[], Findings]


EXPERIMENTS: list[Experiment] = []


def experiment(name: str, title: str) -> Callable[[Callable[[], Findings]], None]:
    """Registers a generator of findings. Every file in experiments/ is imported."""
    return lambda run: EXPERIMENTS.append(Experiment(name, title, run))
