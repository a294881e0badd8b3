# SPDX-License-Identifier: GPL-2.0
"""The rows of the tables, and how each kind is judged."""
import math
from dataclasses import dataclass
from typing import Optional, Union

from .samples import Samples

REPRODUCED, FITTED, SAME_DIRECTION, MISSED = "reproduced", "fitted", "same direction", "missed"
HOLDS, FAILS, AGREES, DIFFERS = "holds", "not shown", "agrees", "differs"
# The cause of a miss that has been looked into in vain.
UNKNOWN = "cause unknown"
# So that rounding does not decide a figure on the edge.
SLACK = 1e-9


@dataclass(frozen=True)
class Tolerance:
    amount: float = 0
    share: float = 0  # of the published value
    # For a gain: the value that means none, and the size of one point.
    neutral: Optional[float] = None
    point: float = 1

    def around(self, published: float) -> float:
        allowed = self.amount + self.share * abs(published)
        if self.neutral is None:
            return allowed
        return min(allowed, max(abs(published - self.neutral) / 4, self.point))

    def allows(self, measured: Samples, published: float) -> bool:
        return abs(measured.mean - published) <= self.around(published) + SLACK


def within(amount: float) -> Tolerance:
    return Tolerance(amount=amount)


def within_percent(percent: float) -> Tolerance:
    return Tolerance(share=percent / 100)


def ratio_within(percent: float) -> Tolerance:
    """For a gain that is given as a multiple."""
    return Tolerance(share=percent / 100, neutral=1, point=0.01)


EXACTLY = Tolerance()
PERCENT_GAIN = Tolerance(amount=5, neutral=0)


@dataclass(frozen=True)
class Fit:
    """The figure again, under the reading of the paper that was picked from several."""

    measured: Samples
    readings: int  # that were tried, the paper's stated settings among them


@dataclass(frozen=True)
class Figure:
    """A number that the paper prints. A cause is a heading of the manual's page, or UNKNOWN."""

    label: str
    published: float
    measured: Samples
    tolerance: Tolerance
    cause: str = ""
    fit: Optional[Fit] = None

    @property
    def verdict(self) -> str:
        neutral = self.tolerance.neutral
        if self.tolerance.allows(self.measured, self.published):
            return REPRODUCED
        if self.fit and self.tolerance.allows(self.fit.measured, self.published):
            return FITTED
        if neutral is None:
            return MISSED
        side = (neutral, math.inf) if self.published > neutral else (-math.inf, neutral)
        return SAME_DIRECTION if self.measured.lies_between(*side) else MISSED


@dataclass(frozen=True)
class Claim:
    """What the text says of a plot, as bounds on something measured."""

    label: str
    measured: Samples
    above: float = -math.inf
    below: float = math.inf
    cause: str = ""

    @property
    def verdict(self) -> str:
        return HOLDS if self.measured.lies_between(self.above, self.below) else FAILS


@dataclass(frozen=True)
class Check:
    """A value that comes from calculation."""

    label: str
    calculated: float
    measured: Samples
    tolerance: Tolerance
    cause: str = ""

    @property
    def verdict(self) -> str:
        return AGREES if self.tolerance.allows(self.measured, self.calculated) else DIFFERS


@dataclass(frozen=True)
class Note:
    """Not judged. An analogue shows the published value beside it."""

    label: str
    measured: Samples
    analogue_of: Optional[float] = None
    cause: str = ""

    @property
    def verdict(self) -> str:
        return "" if self.analogue_of is None else "analogue"


Row = Union[Figure, Claim, Check, Note]


def falls_short(row: Row) -> bool:
    return row.verdict in (SAME_DIRECTION, MISSED, FAILS, DIFFERS)
