#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""The guest's half of the study: a mail spool on each filesystem.

Usage: spool.py MESSAGES SETTINGS LEVELLER FILESYSTEM...
For each, it leaves NAME.json, the block trace NAME.blktrace.* and the image NAME.img in /share.
"""

import json
import os
import random
import signal
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Optional

PAGE = 4096
KEPT_MESSAGES = 32
MOUNT = Path("/run/spool")
SHARE = Path("/share")
# ext4 would pick 1 KiB blocks at this size, and zero its tables during the run.
MKFS_OPTIONS = {"ext4": ["-b", "4096", "-E", "lazy_itable_init=0,lazy_journal_init=0"]}


def run(*command: object) -> str:
    return subprocess.check_output([str(word) for word in command], text=True).strip()


def attribute(disk: str, name: str) -> Path:
    return Path("/sys/block", Path(disk).name, "pcm", name)


def deliver(disk: str, messages: int, stop_at_loss: bool) -> Optional[int]:
    """Returns how many messages had been delivered when the first page was retired."""
    generator = random.Random(1)
    first_loss = None

    with open(attribute(disk, "pages_retired"), "rb", buffering=0) as retired:
        for number in range(messages):
            with open(f"{MOUNT}/{number}", "xb", buffering=0) as message:
                message.write(generator.randbytes(generator.randint(1, 4) * PAGE))
                os.fsync(message.fileno())
            if number >= KEPT_MESSAGES:
                os.unlink(f"{MOUNT}/{number - KEPT_MESSAGES}")
            if first_loss is None and int(os.pread(retired.fileno(), 32, 0)):
                first_loss = number + 1
                if stop_at_loss:
                    break
    return first_loss


@contextmanager
def formatted_disk(filesystem: str, settings: str) -> Iterator[str]:
    disk = run("pcmctl", "create", settings)
    run(f"mkfs.{filesystem}", "-q", *MKFS_OPTIONS.get(filesystem, []), disk)
    if int(attribute(disk, "pages_retired").read_text()):
        sys.exit(f"mkfs.{filesystem} alone retired a page; raise the endurance")
    yield disk
    run("pcmctl", "destroy", disk)


@contextmanager
def mounted(filesystem: str, disk: str) -> Iterator[None]:
    run("mount", "-t", filesystem, disk, MOUNT)
    yield
    run("umount", MOUNT)


@contextmanager
def traced(disk: str, name: str) -> Iterator[None]:
    tracer = subprocess.Popen(["blktrace", "-a", "queue", "-d", disk, "-D", "/run", "-o", name],
                              stdout=subprocess.DEVNULL)
    # It gives no sign of having started. The host checks that the trace lacks no byte.
    while tracer.poll() is None and not Path(f"/run/{name}.blktrace.0").exists():
        time.sleep(0.1)
    time.sleep(1)
    yield
    tracer.send_signal(signal.SIGINT)
    if tracer.wait():
        sys.exit("blktrace failed")
    run("cp", *Path("/run").glob(f"{name}.*"), SHARE)


@contextmanager
def retirements(disk: str, pages: list[int]) -> Iterator[None]:
    """Fills the list, in order. The queue is long because every fault is an event too."""
    with open("/run/events", "w+") as log:
        reader = subprocess.Popen(["pcmctl", "events", disk, "--json", "--queue", "1048576"],
                                  stdout=log, stderr=subprocess.PIPE)
        assert reader.stderr
        reader.stderr.readline()
        yield
        reader.terminate()
        reader.wait()
        log.seek(0)
        pages += [json.loads(line)["page"] for line in log if '"retire"' in line]


def unlevelled(filesystem: str, messages: int, settings: str) -> dict[str, Any]:
    retired: list[int] = []

    with formatted_disk(filesystem, settings) as disk:
        before = int(attribute(disk, "bytes_written").read_text())
        with retirements(disk, retired), traced(disk, filesystem), mounted(filesystem, disk):
            life = deliver(disk, messages, stop_at_loss=False)
        written = int(attribute(disk, "bytes_written").read_text()) - before
        run("dd", f"if={disk}", f"of={SHARE}/{filesystem}.img", "bs=1M", "iflag=direct",
            "conv=sparse", "status=none")
    return {"life": life, "bytes_written": written, "retired": retired}


def levelled_life(filesystem: str, messages: int, settings: str) -> Optional[int]:
    with formatted_disk(filesystem, settings) as disk, mounted(filesystem, disk):
        return deliver(disk, messages, stop_at_loss=True)


def main() -> None:
    if len(sys.argv) < 5 or "PCMEMU_GUEST" not in os.environ:
        sys.exit("this runs only in the guest: make study")
    messages, settings, leveller = int(sys.argv[1]), sys.argv[2], sys.argv[3]
    MOUNT.mkdir()
    for filesystem in sys.argv[4:]:
        started = time.monotonic()
        result = unlevelled(filesystem, messages, settings)
        result["levelled_life"] = levelled_life(filesystem, messages, f"{settings} {leveller}")
        result["messages"] = messages
        (SHARE / f"{filesystem}.json").write_text(json.dumps(result))
        print(f"{filesystem}: {time.monotonic() - started:.0f} s", file=sys.stderr)


if __name__ == "__main__":
    main()
