# SPDX-License-Identifier: GPL-2.0
"""Disks, filesystems and recordings, in the guest."""

import itertools
import json
import os
import random
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .workloads import Workload

MOUNT = Path("/run/study")
SHARE = Path("/share")
# ext4 would pick 1 KiB blocks at these sizes, and zero its tables during the run.
MKFS_OPTIONS = {"ext4": ["-b", "4096", "-E", "lazy_itable_init=0,lazy_journal_init=0"]}


def run(*command: object) -> str:
    return subprocess.check_output([str(word) for word in command], text=True).strip()


def counter(disk: str, name: str) -> int:
    return int(Path("/sys/block", Path(disk).name, "pcm", name).read_text())


@contextmanager
def new_disk(settings: str) -> Iterator[str]:
    if "PCMEMU_GUEST" not in os.environ:
        sys.exit("this runs only in the guest, through make")
    disk = run("pcmctl", "create", settings)
    yield disk
    run("pcmctl", "destroy", disk)


@contextmanager
def mounted(filesystem: str, disk: str, options: str = "defaults") -> Iterator[None]:
    MOUNT.mkdir(exist_ok=True)
    run("mount", "-t", filesystem, "-o", options, disk, MOUNT)
    yield
    run("umount", MOUNT)


def write_cold_data(path: Path, size: int) -> None:
    """The block's odd length keeps any two pages from being equal."""
    block = random.Random(2).randbytes((1 << 20) - 1)
    with open(path, "wb") as file:
        for start in range(0, size, len(block)):
            file.write(block[:size - start])
        file.flush()
        os.fsync(file.fileno())


def advance(workload: Workload, operations: int) -> None:
    for _ in itertools.islice(workload, operations):
        pass


def record(disk: str, workload: Workload, operations: int, name: str) -> None:
    """Leaves NAME.profile, and its summary NAME.json, in the shared folder."""
    with subprocess.Popen(["pcmctl", "profile", disk, "-o", f"{SHARE}/{name}.profile", "--json"],
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as recorder:
        assert recorder.stderr
        first_line = recorder.stderr.readline()
        if "recording" in first_line:
            advance(workload, operations)
        recorder.terminate()
        summary, errors = recorder.communicate()
    if recorder.returncode:
        sys.exit(first_line + errors)
    facts = {**json.loads(summary), "operations": operations}
    (SHARE / f"{name}.json").write_text(json.dumps(facts))
