# SPDX-License-Identifier: GPL-2.0
"""Finds room for the number beside each point of a plot, which gnuplot cannot do."""

import math

Point = tuple[float, float]

# The room that a number or a point takes, as shares of the plot's width and height.
WIDTH, HEIGHT = 0.04, 0.034
SIDES = ((1, 0), (-1, 0), (0, 1), (0, -1), (1, 0.8), (-1, 0.8), (1, -0.8), (-1, -0.8))


def place(points: list[Point], first: int) -> list[Point]:
    """Where each point's number goes; NaN if there is no room. The first has its pick."""
    width, height = (share * (max(axis) - min(axis) or 1)
                     for share, axis in zip((WIDTH, HEIGHT), zip(*points)))

    def overlap(one: Point, other: Point) -> bool:
        return abs(one[0] - other[0]) < 0.95 * width and abs(one[1] - other[1]) < 0.95 * height

    places = [(math.nan, math.nan)] * len(points)
    for index in sorted(range(len(points)), key=lambda index: index != first):
        x, y = points[index]
        for right, up in SIDES:
            spot = (x + right * width, y + up * height)
            if not any(overlap(spot, other) for other in points + places):
                places[index] = spot
                break
    return places
