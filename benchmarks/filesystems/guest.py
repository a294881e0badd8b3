# SPDX-License-Identifier: GPL-2.0
"""The guest's half of the study. Usage: OPERATIONS FILESYSTEM...

It leaves a profile of each workload on each filesystem in the shared folder, and the
filesystem's image.
"""

import os
import sys
import time
from contextlib import closing

from .disks import (MKFS_OPTIONS, MOUNT, SHARE, advance, mounted, new_disk, record, run,
                    write_cold_data)
from .workloads import WORKLOADS

# The smallest disk that mkfs.xfs accepts.
SIZE = "size=300M"
FULLNESS = 0.7


def fill() -> None:
    """To the share that df would show."""
    space = os.statvfs(MOUNT)
    used = space.f_blocks - space.f_bfree
    write_cold_data(MOUNT / "cold",
                    round(FULLNESS * (used + space.f_bavail) - used) * space.f_frsize)


def study(filesystem: str, operations: int) -> None:
    with new_disk(SIZE) as disk:
        run(f"mkfs.{filesystem}", "-q", *MKFS_OPTIONS.get(filesystem, []), disk)
        with mounted(filesystem, disk):
            fill()
            for name, start in WORKLOADS.items():
                started = time.monotonic()
                (MOUNT / name).mkdir()
                with closing(start(MOUNT / name)) as workload:
                    advance(workload, operations // 2)
                    record(disk, workload, operations, f"{filesystem}-{name}")
                print(f"{filesystem}, {name}: {time.monotonic() - started:.0f} s", file=sys.stderr)
        run("dd", f"if={disk}", f"of={SHARE}/{filesystem}.img", "bs=1M", "iflag=direct",
            "conv=sparse", "status=none")


if __name__ == "__main__":
    for chosen in sys.argv[2:]:
        study(chosen, int(sys.argv[1]))
