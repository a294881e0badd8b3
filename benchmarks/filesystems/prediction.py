# SPDX-License-Identifier: GPL-2.0
"""Predicts a filesystem's life from a profile, then really wears it out. Runs in the guest."""

import json
import os
import sqlite3
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from statistics import mean

from tabulate import tabulate  # type: ignore[import]

from .disks import (MOUNT, SHARE, advance, counter, mounted, new_disk, record, run,
                    write_cold_data)
from .workloads import WORKLOADS, Workload

SIZE = 16 << 20
CHIP = "endurance=300 spare=6"
RECORDED_OPERATIONS = 1500
# With the number of chips. ext4 spreads its writes, and takes minutes to wear one out.
CASES = (("btrfs", "mail", 3), ("btrfs", "sqlite", 3), ("ext4", "sqlite", 1))
# Nothing is discarded: free pages would serve as spares, and the run would take days.
MKFS_OPTIONS = {"ext4": ["-b", "4096", "-E", "nodiscard,lazy_itable_init=0,lazy_journal_init=0"],
                "btrfs": ["--mixed", "--nodiscard"]}
KEYS = ("bytes_to_first_retirement", "bytes_to_worn_out")


@contextmanager
def running(filesystem: str, name: str, settings: str) -> Iterator[tuple[str, Workload]]:
    with new_disk(f"size={SIZE} {settings}") as disk:
        write_cold_data(Path(disk), SIZE)
        run(f"mkfs.{filesystem}", "-q", *MKFS_OPTIONS[filesystem], disk)
        with mounted(filesystem, disk, "nodiscard"), closing(WORKLOADS[name](MOUNT)) as workload:
            yield disk, workload


def predict(filesystem: str, name: str, chips: int) -> list[float]:
    with running(filesystem, name, "") as (disk, workload):
        advance(workload, RECORDED_OPERATIONS // 4)
        record(disk, workload, RECORDED_OPERATIONS, f"{filesystem}-{name}")
    result = json.loads(run("pcmctl", "sim", "--workload", SHARE / f"{filesystem}-{name}.profile",
                            CHIP, "seed=1", "--runs", chips, "--json"))
    return [result[key] for key in KEYS]


def wear_out(filesystem: str, name: str, seed: int) -> list[int]:
    with running(filesystem, name, f"{CHIP} seed={seed}") as (disk, workload):
        os.sync()
        start = counter(disk, "bytes_written")
        lives = []
        for event in ("pages_retired", "write_errors"):
            with suppress(OSError, sqlite3.Error):
                while not counter(disk, event):
                    advance(workload, 4)
            if not counter(disk, event):
                sys.exit(f"{name} failed on {filesystem} before the disk did")
            lives.append(counter(disk, "bytes_written") - start)
    return lives


def main() -> None:
    rows = []
    for filesystem, name, chips in CASES:
        predicted = predict(filesystem, name, chips)
        lives = [wear_out(filesystem, name, seed) for seed in range(1, chips + 1)]
        real = [mean(of_each_chip) for of_each_chip in zip(*lives)]
        print(f"{filesystem}, {name}: predicted {predicted}, real {lives}", file=sys.stderr)
        rows += [[filesystem, name, key, guess / 2**20, life / 2**20, guess / life - 1]
                 for key, guess, life in zip(KEYS, predicted, real)]
    print(tabulate(rows, ["Filesystem", "Workload", "Result", "Predicted MiB", "Real MiB", "Error"],
                   tablefmt="rst", floatfmt=("", "", "", ".1f", ".1f", "+.1%")))


if __name__ == "__main__":
    main()
