# SPDX-License-Identifier: GPL-2.0
"""One quantity, measured on several chips."""
import math
import statistics
from dataclasses import dataclass
from typing import Callable, Iterable, Union

# Student's two-sided 95% factors, by the number of values.
T_95 = {2: 12.706, 3: 4.303, 4: 3.182, 5: 2.776, 6: 2.571, 7: 2.447, 8: 2.365}


def student(count: int) -> float:
    """Past the table, the Cornish-Fisher series is good to 0.3%."""
    return T_95.get(count, 1.96 + 2.3723 / (count - 1) + 2.8226 / (count - 1) ** 2)


def divide(top: float, bottom: float) -> float:
    if bottom:
        return top / bottom
    return math.inf if top else math.nan


@dataclass(frozen=True)
class Samples:
    """Arithmetic goes value by value, so a ratio compares two schemes on the same chip."""

    values: tuple[float, ...]

    @staticmethod
    def of(values: Iterable[float]) -> "Samples":
        return Samples(tuple(values))

    @property
    def mean(self) -> float:
        return statistics.fmean(self.values)

    @property
    def ci95(self) -> float:
        """Half the width of the interval. A single value is taken to be exact."""
        count = len(self.values)
        if not math.isfinite(self.mean):
            return math.nan
        if count == 1:
            return 0
        return student(count) * statistics.stdev(self.values) / math.sqrt(count)

    def lies_between(self, low: float, high: float) -> bool:
        """Whether the whole interval does."""
        return low < self.mean - self.ci95 and self.mean + self.ci95 < high

    def combine(self, other: Union["Samples", float],
                operation: Callable[[float, float], float]) -> "Samples":
        others = other.values if isinstance(other, Samples) else [other] * len(self.values)
        return Samples.of(operation(a, b) for a, b in zip(self.values, others, strict=True))

    def __sub__(self, other: Union["Samples", float]) -> "Samples":
        return self.combine(other, lambda a, b: a - b)

    def __mul__(self, other: Union["Samples", float]) -> "Samples":
        return self.combine(other, lambda a, b: a * b)

    def __truediv__(self, other: Union["Samples", float]) -> "Samples":
        return self.combine(other, divide)

    def percent_over(self, base: "Samples") -> "Samples":
        return (self / base - 1) * 100


def mean_of(samples: Samples) -> float:
    return samples.mean


def least(several: Iterable[Samples]) -> Samples:
    return min(several, key=mean_of)


def most(several: Iterable[Samples]) -> Samples:
    return max(several, key=mean_of)
