# SPDX-License-Identifier: GPL-2.0
"""Small workloads, written as traces."""

import random
from collections.abc import Callable, Iterator
from pathlib import Path

PAGE = 4096
PAGES = 32
SIZE = PAGES * PAGE
# Each yields the action, offset and length of its requests, given the size of a write.
Requests = Iterator[tuple[str, int, int]]


def by_weight(weights: list[float], unit: int, generator: random.Random) -> Requests:
    for page in generator.choices(range(PAGES), weights, k=32 * SIZE // unit):
        yield "write", page * PAGE + generator.randrange(0, PAGE, unit), unit


def uniform(unit: int, generator: random.Random) -> Requests:
    return by_weight([1] * PAGES, unit, generator)


def zipf(unit: int, generator: random.Random) -> Requests:
    weights = [1 / rank ** 1.2 for rank in range(1, PAGES + 1)]
    generator.shuffle(weights)
    return by_weight(weights, unit, generator)


def hot_page(unit: int, generator: random.Random) -> Requests:
    for _ in range(64):
        yield "write", 5 * PAGE, unit


def append(unit: int, generator: random.Random) -> Requests:
    """A circular log, whose header is rewritten after every fourth record."""
    for record, offset in enumerate(range(PAGE, SIZE, unit)):
        yield "write", offset, unit
        if record % 4 == 3:
            yield "write", 0, unit


def trimmed(unit: int, generator: random.Random) -> Requests:
    for action, offset, length in zipf(unit, generator):
        yield action, offset, length
        if generator.random() < unit / PAGE / 8:
            yield "trim", generator.randrange(0, SIZE, PAGE), PAGE


SHAPES: dict[str, Callable[[int, random.Random], Requests]] = {
    "uniform": uniform, "zipf": zipf, "hot-page": hot_page, "append": append, "trimmed": trimmed,
}


def write_log(path: Path, requests: Requests) -> None:
    with open(path, "w") as log:
        log.write("fio version 2 iolog\ndisk add\ndisk open\n")
        log.writelines(f"disk {action} {offset} {length}\n" for action, offset, length in requests)


def write_records(path: Path, generator: random.Random) -> None:
    """NVMain's format has data: rows of a counter, a checksum, some text, and padding."""
    with open(path, "w") as trace:
        trace.write("NVMV0\n")
        for number, (_, offset, _) in enumerate(zipf(PAGE, generator)):
            for row in range(2):
                text = bytes(generator.choices(b"etaoinshr ", k=16))
                data = number.to_bytes(8, "little") + generator.randbytes(4) + text + bytes(36)
                trace.write(f"{number} W {offset + 64 * row:#x} {data.hex()} 0\n")


def write_counter(path: Path) -> None:
    """A header in which only a counter changes, so a few cells and their stand-ins take it all."""
    with open(path, "w") as trace:
        trace.write("NVMV0\n")
        for number in range(256):
            trace.write(f"{number} W {5 * PAGE:#x} {number.to_bytes(64, 'little').hex()} 0\n")


def make_trace(folder: Path, shape: str, unit: int) -> Path:
    path = folder / f"{shape}-{unit}"
    if shape == "records":
        write_records(path, random.Random(1))
    elif shape == "counter":
        write_counter(path)
    else:
        write_log(path, SHAPES[shape](unit, random.Random(1)))
    return path
