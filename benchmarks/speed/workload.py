# SPDX-License-Identifier: GPL-2.0
"""The disks and fio jobs of the speed benchmark, written to the folder that the guest sees."""
import os
import re
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

MIB = 1 << 20
SIZE, SMALL = 16 * MIB, 2 * MIB
# Of the disks that show what size costs. Each round writes each page once, on average.
GROWTH = {"once": 2 * SIZE, "tenfold": 20 * SIZE}

GLOBAL = """[global]
direct=1
thread
refill_buffers
norandommap
randrepeat=0
group_reporting
disk_util=0
"""
TIMED = "time_based gtod_reduce=1 runtime={}ms"
SHAPES = {
    "write": f"rw=randwrite bs=4k size={SIZE} {TIMED.format(400)}",
    "read": f"rw=randread bs=4k size={SIZE} {TIMED.format(400)}",
    "sequential": f"rw=write bs=128k size={SIZE} {TIMED.format(400)}",
    "two": f"rw=randwrite bs=4k size={SIZE} numjobs=2 {TIMED.format(400)}",
    "small": f"rw=randwrite bs=4k size={SMALL} {TIMED.format(400)}",
} | {name: f"rw=randwrite bs=4k size={size} gtod_reduce=1" for name, size in GROWTH.items()}

AGED = {f"other{i}": settings for i, settings in enumerate([
    "scheme=none cov=0.2", "scheme=sec", "scheme=wilkerson:4", "scheme=ecp-layered:5+35",
    "scheme=ecp:6,rotate=1e-4", "scheme=ecp:6,coop=single", "scheme=ecp:6,coop=multi",
    "scheme=safer:32", "scheme=safer:32,cache=ideal", "scheme=aegis:9x61",
    "scheme=aegis:17x31,coop=multi", "scheme=aegis-rw:17x31",
    "scheme=aegis-rw-p:17x31,pointers=5", "scheme=rdis:16x32", "scheme=mask:64", "scheme=bch:6",
    "scheme=bch:6,invert=separate", "scheme=bch:20 line=32768",
    "scheme=none retire=drm", "scheme=none retire=repram:dim1", "scheme=none retire=repram:dim2",
    "scheme=none retire=repram:dim3", "retire=dds:temp", "retire=dds:exchange", "retire=external",
    "scheme=payg", "retire=free-p", "retire=zombie:ecp", "retire=zombie:xor", "retire=lls",
    "level=start-gap", "level=security-refresh",
    "encode=fnw:8", "encode=flipmin", "encode=cafo:8x8",
    "cell=3lc", "cell=4lc", "cell=3lc scheme=bch:6", "cell=3lc encode=cafo:8x8",
])}

# Size, how often each page is written, and the cells counted. RAM is nearest its bound just after
# a new plane of counters, which random data reaches at these counts.
MEMORY = {"memory-untouched": (64 << 30, 0, "all")} | {
    f"memory-{passes}": (SIZE, passes, "all") for passes in [1, 2, 9, 17, 41, 93]} | {
    f"memory-weak-{passes}": (4 * SIZE, passes, "weak") for passes in [1, 9, 93]}

# A disk that count=all could not fit in its guest.
LARGE, LARGE_GUEST = 8 << 30, "14G"

# Settings, direction and queue depth.
LATENCY = {
    "latency-1": ("write_ns=250000 read_ns=0", "write", 1),
    "latency-2": ("write_ns=1000000 read_ns=0", "write", 1),
    "latency-3": ("write_ns=1000000 read_ns=0 banks=2", "write", 1),
    "latency-4": ("write_ns=50000 read_ns=0", "write", 8),
    "latency-5": ("write_ns=0 read_ns=500000", "read", 1),
}
TIMER_NS = 2000000


def job(disk: str, shape: str, options: str) -> str:
    lines = [f"[{disk}/{shape}]", "stonewall", f"filename=/run/disks/{disk}", *options.split()]
    return "\n".join(lines) + "\n"


def beside_brd(disk: str, shape: str) -> str:
    """The two take turns of milliseconds on one CPU, so a slow spell of the machine hits both."""
    options = f"{SHAPES[shape]} cpus_allowed=0"
    partner = [f"[{disk}/{shape}/brd]", "new_group", "filename=/run/disks/brd", *options.split()]
    return job(disk, shape, options) + "\n".join(partner) + "\n"


def fill(disk: str, size: int, passes: int = 2) -> str:
    return job(disk, "fill", f"rw=write bs=128k size={size} io_size={size * passes}")


def timed(disk: str, direction: str, depth: int) -> str:
    return job(disk, "timed",
               f"rw=rand{direction} bs=4k time_based runtime=3 ioengine=libaio iodepth={depth}")


class Workload:
    def __init__(self, share: Path, ager: Path, rounds: int) -> None:
        self.share, self.ager, self.rounds = share, ager, rounds
        self.faults: dict[str, str] = {}

    def write_jobs(self, name: str, jobs: list[str]) -> None:
        (self.share / f"{name}.fio").write_text(GLOBAL + "".join(jobs))

    def write_settings(self, name: str, settings: str) -> None:
        """Together the disks take more than half of the guest's RAM."""
        (self.share / name).write_text(f"mem_limit=none {settings}\n")

    def add_aged(self, disks: dict[str, str]) -> None:
        def age(name: str) -> str:
            command = [str(self.ager), str(self.share / f"{name}.pcm"), "mem_limit=none"]
            return subprocess.check_output(command + disks[name].split(), text=True).strip()

        with ThreadPoolExecutor(os.cpu_count()) as pool:
            self.faults.update(zip(disks, pool.map(age, disks)))

    def add_main(self) -> None:
        self.write_settings("young.conf", f"size={SIZE}")
        self.write_settings("weak.conf", f"size={SIZE} count=weak")
        self.add_aged({"aged-ecp": f"size={SIZE} spare=20% scheme=ecp:6",
                       "aged-weak": f"size={SIZE} spare=20% scheme=ecp:6 count=weak",
                       "aged-aegis": f"size={SIZE} spare=20% scheme=aegis:17x31"})
        aged = ["aged-ecp", "aged-aegis"]
        disks = {
            "write": ["young", "weak", "null_blk", "aged-weak", *aged],
            "read": ["young", "null_blk", *aged],
            "sequential": ["young", "weak", "null_blk"],
        }
        # Eight passes, so that the young disks have their first counter planes.
        fills = [fill(disk, SIZE) for disk in ["brd", "null_blk", "aged-weak"]]
        fills += [fill(disk, SIZE, 8) for disk in ["young", "weak"]]
        jobs = [beside_brd(disk, shape) for shape in disks for disk in disks[shape]]
        jobs += [job(disk, shape, SHAPES["write" if shape == "one" else shape])
                 for disk in ["brd", "young"] for shape in ["one", "two"]]
        self.write_jobs("main", fills + self.rounds * jobs)

    def add_growth(self) -> None:
        """Both sizes get the same history, since a write's cost also depends on that."""
        fills, jobs = [], []
        for name, size in GROWTH.items():
            self.write_settings(f"young-{name}.conf", f"size={size}")
            fills += [fill(f"brd-{name}", size, 1), fill(f"young-{name}", size, 8)]
            jobs += [job(f"{kind}-{name}", name, SHAPES[name]) for kind in ["brd", "young"]]
        self.write_jobs("growth", fills + self.rounds * jobs)

    def add_others(self, only: str) -> None:
        names = [name for name, settings in AGED.items() if re.search(only, settings)]
        self.add_aged({name: f"size={SMALL} spare=150% {AGED[name]}" for name in names})
        self.write_jobs("others", [fill("brd", SMALL)] + self.rounds * [
            beside_brd(name, "small") for name in names])

    def add_memory(self) -> None:
        for name, (size, passes, count) in MEMORY.items():
            self.write_settings(f"{name}.own", f"size={size} count={count}")
            self.write_jobs(name, [fill("own", size, passes) if passes else
                                   job("own", "look", "rw=read bs=4k size=4k")])

    def add_large(self) -> None:
        self.write_settings("large.own", f"size={LARGE} count=weak")
        self.write_jobs("large", [fill("own", LARGE, 1),
                                  job("own", "rewrite", "rw=write bs=128k verify=crc32c")])

    def add_ageing(self) -> None:
        self.write_settings("ageing.age", f"size={SIZE}")

    def add_latency(self) -> None:
        for name, (settings, direction, depth) in LATENCY.items():
            self.write_settings(f"{name}.own", f"size=128K cov=0.1 latency=on {settings}")
            fills = [fill("own", MIB // 8, 1)] if direction == "read" else []
            self.write_jobs(name, fills + [timed("own", direction, depth)])
        (self.share / "timer.ns").write_text(f"{TIMER_NS}\n")
        (self.share / "timer.job").write_text(GLOBAL + timed("timer", "write", 1))
