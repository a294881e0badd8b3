# SPDX-License-Identifier: GPL-2.0
"""What the study does to a filesystem. Each workload yields after every durable operation."""

import itertools
import os
import random
import sqlite3
from collections.abc import Callable, Generator
from contextlib import closing
from pathlib import Path

KEPT_MESSAGES = 256
ROWS = 2000
ROWS_PER_TRANSACTION = 3
LOG_FILE_SIZE = 256 << 10
Workload = Generator[None, None, None]


class Prose:
    """Text of made-up words, since real text flips fewer bits than random bytes do."""

    def __init__(self) -> None:
        self.random = random.Random(1)
        words = [bytes(self.random.choices(b"eeetttaaooiinnsshrdlcumwfgypbvk", k=2 + i % 8))
                 for i in range(500)]
        self.text = b" ".join(self.random.choices(words, k=20000))

    def take(self, least: int, most: int) -> bytes:
        start = self.random.randrange(len(self.text) - most)
        return self.text[start:start + self.random.randint(least, most)]


def mail(folder: Path) -> Workload:
    prose = Prose()
    kept: list[str] = []
    for number in itertools.count():
        kept.append(f"{folder}/{number}")
        with open(kept[-1], "xb", buffering=0) as message:
            message.write(prose.take(2 << 10, 16 << 10))
            os.fsync(message.fileno())
        if len(kept) > KEPT_MESSAGES:
            os.unlink(kept.pop(prose.random.randrange(KEPT_MESSAGES)))
        yield


def sqlite(folder: Path) -> Workload:
    prose = Prose()
    with closing(sqlite3.connect(folder / "accounts.db")) as database:
        with database:
            database.execute("CREATE TABLE accounts (id INTEGER PRIMARY KEY, balance, note)")
            database.executemany("INSERT INTO accounts VALUES (?, 0, ?)",
                                 ((row, prose.take(100, 100)) for row in range(ROWS)))
        while True:
            with database:
                for row in prose.random.sample(range(ROWS), ROWS_PER_TRANSACTION):
                    database.execute("UPDATE accounts SET balance = ?, note = ? WHERE id = ?",
                                     (prose.random.getrandbits(30), prose.take(100, 100), row))
            yield


def log(folder: Path) -> Workload:
    prose = Prose()
    numbers = itertools.count()
    while True:
        with open(folder / "log", "xb", buffering=0) as file:
            while file.tell() < LOG_FILE_SIZE:
                file.write(b"%010d %b\n" % (next(numbers), prose.take(100, 400)))
                os.fsync(file.fileno())
                yield
        os.replace(folder / "log", folder / "log.1")


WORKLOADS: dict[str, Callable[[Path], Workload]] = {"mail": mail, "sqlite": sqlite, "log": log}
