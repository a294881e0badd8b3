# SPDX-License-Identifier: GPL-2.0
"""The host's half of the study: runs the guest, replays its traces and draws the result."""

import argparse
import csv
import json
import math
import os
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path
from typing import Any

from tabulate import tabulate  # type: ignore[import]

from .structures import OWNER, PAGE

HERE = Path(__file__).resolve().parent
OUTPUT = Path("build/study")
NAMES = {"ext4": "ext4", "xfs": "XFS", "btrfs": "Btrfs", "f2fs": "F2FS"}
# The smallest disk that mkfs.xfs accepts.
PAGES = 76800
SIZE = f"size={PAGES * PAGE}"
LEVELLER = "level=start-gap,interval=1"
# The long replay lasts until the leveller has moved every page this often.
ROTATIONS = 10
FIRST_PAGES = 10


def run_guest(options: argparse.Namespace) -> None:
    shutil.rmtree(OUTPUT, ignore_errors=True)
    settings = f"{SIZE} endurance={options.endurance} cov=0.2 seed={options.seed}"
    subprocess.run(["userspace/guest/run", "--kernel", options.kernel, "--timeout", "3600",
                    "--share", str(OUTPUT), "--", str(HERE / "spool.py"), str(options.messages),
                    settings, LEVELLER, *NAMES], check=True)


def replay(trace: Path, *words: str) -> dict[str, Any]:
    """At the default endurance nothing retires, so a page's writes are all its own."""
    done = subprocess.run(["build/pcmctl", "replay", "--json", str(trace), SIZE, *words],
                          capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)
    return dict(json.loads(done.stdout))


def first_worn(filesystem: str, retired: list[int]) -> str:
    """Until it is retired, physical page i holds logical page i. The rest are spares."""
    pages = [page for page in retired if page < PAGES][:FIRST_PAGES]
    owners = Counter(OWNER[filesystem](OUTPUT / f"{filesystem}.img", page) for page in pages)
    return ", ".join(f"{owner} ({count})" for owner, count in owners.items()) or "none"


def analyse(filesystem: str) -> dict[str, Any]:
    guest = json.loads((OUTPUT / f"{filesystem}.json").read_text())
    messages = guest["messages"]
    trace = OUTPUT / f"{filesystem}.blkparse"
    subprocess.run(["blkparse", "-D", str(OUTPUT), "-i", filesystem, "-o", str(trace)],
                   check=True, stdout=subprocess.DEVNULL)

    once = replay(trace)
    if once["bytes_written"] != guest["bytes_written"]:
        sys.exit(f"{trace} writes {once['bytes_written']} bytes, "
                 f"but the disk took {guest['bytes_written']}")
    passes = math.ceil(ROTATIONS * PAGES / once["page_writes"])
    levelled = replay(trace, LEVELLER, f"--passes={passes}")

    return {
        "filesystem": NAMES[filesystem],
        "life": guest["life"] or messages,
        "cut_off": int(not guest["life"]),
        "levelled_life": guest["levelled_life"] or messages,
        "levelled_cut_off": int(not guest["levelled_life"]),
        "writes": 1000 * once["page_writes"] / messages,
        "hottest": 1000 * once["most_page_writes"] / messages,
        "levelled_hottest": 1000 * levelled["most_page_writes"] / (messages * passes),
        "even": 1000 * levelled["page_writes"] / PAGES / (messages * passes),
        "first_worn": first_worn(filesystem, guest["retired"]),
        "hottest_holds": OWNER[filesystem](OUTPUT / f"{filesystem}.img", once["hottest_page"]),
    }


def life(row: dict[str, Any], prefix: str) -> str:
    return ("more than " if row[prefix + "cut_off"] else "") + f"{row[prefix + 'life']:,}"


def tables(rows: list[dict[str, Any]]) -> str:
    lives = [[row["filesystem"], life(row, ""), life(row, "levelled_"), row["first_worn"]]
             for row in rows]
    rates = [[row["filesystem"],
              *(f"{row[key]:,.2f}" for key in ("writes", "hottest", "levelled_hottest", "even")),
              row["hottest_holds"]]
             for row in rows]
    return "\n\n".join(
        tabulate(table, ["Filesystem", *headings], tablefmt="rst", disable_numparse=True)
        for table, headings in (
            (lives, ["No levelling", "Start-Gap", "Pages retired, with no levelling"]),
            (rates, ["All pages", "No levelling", "Start-Gap", "Even", "Hottest page"])))


def main() -> None:
    parser = argparse.ArgumentParser(prog="make study STUDY=", description=__doc__)
    parser.add_argument("--kernel", default="default")
    parser.add_argument("--messages", type=int, default=2000, help="the length of a run")
    parser.add_argument("--endurance", type=int, default=60)
    parser.add_argument("--seed", type=int, default=1, help="picks the chip")
    parser.add_argument("--reuse", action="store_true", help="analyse the last run again")
    options = parser.parse_args()
    os.environ["PATH"] += ":/usr/sbin:/sbin"

    if not options.reuse:
        run_guest(options)
    rows = [analyse(filesystem) for filesystem in NAMES]
    with open(OUTPUT / "study.csv", "w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
    subprocess.run(["gnuplot", "--default-settings", str(HERE / "study.gp")], cwd=OUTPUT,
                   check=True)
    print(tables(rows))
    print(f"\nThe data and the picture are {OUTPUT}/study.csv and study.svg.", file=sys.stderr)


if __name__ == "__main__":
    main()
