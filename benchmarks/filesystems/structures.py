# SPDX-License-Identifier: GPL-2.0
"""Asks each filesystem's own tools what a 4 KiB page of an unmounted image belongs to."""

import re
import subprocess
from collections.abc import Callable
from pathlib import Path

PAGE = 4096
# The workload deletes its files, so a page that one of them wore out may be free by the end.
DATA = "file data"
FREED = "free by the end"


def ask(*command: object) -> str:
    return subprocess.run([str(word) for word in command], check=True, text=True,
                          errors="replace", capture_output=True).stdout


def find(pattern: str, text: str) -> str:
    match = re.search(pattern, text, re.MULTILINE)
    if not match:
        raise ValueError(f"no match for {pattern!r} in: {text[:1000]}")
    return match[1]


def ext4(image: Path, page: int) -> str:
    layout = r"(superblock|Group descriptors|GDT blocks|bitmap|Inode table) at (\d+)(?:-(\d+))?"
    for kind, name, first, last in re.findall(r"(Block |Inode )?" + layout, ask("dumpe2fs", image)):
        if int(first) <= page <= int(last or first):
            return (kind + name).lower()
    inode = find(rf"^{page}\t(.*)", ask("debugfs", "-R", f"icheck {page}", image))
    if not inode.isdigit():
        return FREED
    if inode == find(r"^Journal inode:\s*(\d+)", ask("dumpe2fs", "-h", image)):
        return "journal"
    kind = find(r"Type: (\w+)", ask("debugfs", "-R", f"stat <{inode}>", image))
    return DATA if kind == "regular" else kind


def xfs(image: Path, page: int) -> str:
    names = {"sb": "allocation group headers", "data": DATA, "free1": FREED, "free2": FREED,
             "inode": "inodes", "dir": "directory", "btbno": "free space tree",
             "btcnt": "free space tree", "btino": "inode tree", "btfino": "inode tree"}
    answer = ask("xfs_db", "-r", "-f", "-c", "blockget", "-c", f"daddr {page * 8}",
                 "-c", "blockuse", image)
    kind = find(r" type (\w+)", answer)
    return names.get(kind, kind)


def btrfs(image: Path, page: int) -> str:
    copies = ask("btrfs", "inspect-internal", "dump-super", "--all", image)
    if str(page * PAGE) in re.findall(r"^superblock: bytenr=(\d+)", copies, re.MULTILINE):
        return "superblock"
    chunks = ask("btrfs", "inspect-internal", "dump-tree", "-t", "chunk", image)
    for chunk in chunks.split("CHUNK_ITEM")[1:]:
        length = int(find(r"\blength (\d+)", chunk))
        for start in re.findall(r"stripe \d+ devid \d+ offset (\d+)", chunk):
            if 0 <= page * PAGE - int(start) < length:
                return DATA if find(r"type ([A-Z]+)", chunk) == "DATA" else "tree blocks"
    return FREED


def f2fs(image: Path, page: int) -> str:
    areas = {"cp": "checkpoint", "sit": "segment table", "nat": "node address table",
             "ssa": "segment summaries", "main": "main area"}
    superblock = ask("dump.f2fs", "-d", "1", image)
    owner = "superblock"
    for key, name in areas.items():
        if page >= int(find(rf"^{key}_blkaddr\s.*: (\d+)\]", superblock)):
            owner = name
    return owner


OWNER: dict[str, Callable[[Path, int], str]] = {
    "ext4": ext4, "xfs": xfs, "btrfs": btrfs, "f2fs": f2fs,
}
