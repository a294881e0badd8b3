# SPDX-License-Identifier: GPL-2.0
"""Measures pcmemu against brd and null_blk in one guest, and against memcpy on the host."""
import argparse
import json
import math
import shutil
import statistics
import subprocess
from collections import defaultdict
from pathlib import Path

from tabulate import tabulate  # type: ignore[import]

from workload import AGED, LARGE, LARGE_GUEST, LATENCY, MEMORY, TIMER_NS, Workload

TOP = Path(__file__).resolve().parents[2]
BUILD = TOP / "build"
PARTS = ["main", "growth", "others", "memory", "latency", "ageing", "host"]
HOST_PAGES = 1 << 15
ENCODER_TARGETS = {"encode=fnw:8": 0.15, "encode=flipmin": 0.05, "encode=cafo:8x8": 0.05}
Samples = dict[tuple[str, str], list[float]]
Row = list[str]


def spread(values: list[float], form: str) -> str:
    return f"{statistics.median(values):{form}} ({min(values):{form}} to {max(values):{form}})"


def over(first: list[float], second: list[float]) -> list[float]:
    """Round by round, so that a slow spell of the machine hits both sides."""
    return [a / b for a, b in zip(first, second, strict=True)]


def verdict(values: list[float], least: float = 0, most: float = math.inf,
            form: str = ".2f") -> Row:
    target = f">= {least:.2f}" if least else f"<= {most:.2f}"
    met = least <= statistics.median(values) <= most
    return [spread(values, form), target, "met" if met else "MISSED"]


def show(title: str, headers: Row, rows: list[Row]) -> None:
    print(f"{title}\n\n{tabulate(rows, headers, 'rst', disable_numparse=True)}\n")


def read_iops(path: Path) -> Samples:
    samples: Samples = defaultdict(list)
    for job in json.loads(path.read_text())["jobs"]:
        disk, shape = job["jobname"].split("/", 1)
        samples[disk, shape].append(job["read"]["iops"] + job["write"]["iops"])
    return samples


def of_brd(iops: Samples, disk: str, shape: str) -> list[float]:
    return over(iops[disk, shape], iops[disk, f"{shape}/brd"])


def show_main(share: Path) -> None:
    iops = read_iops(share / "main.json")
    rows = []
    for disk, shape, least in [
        ("null_blk", "write", 0), ("null_blk", "read", 0), ("null_blk", "sequential", 0),
        ("young", "write", 0.70), ("young", "read", 0.90), ("young", "sequential", 0.40),
        ("weak", "write", 0.80), ("weak", "sequential", 0.65), ("aged-weak", "write", 0.60),
        ("aged-ecp", "write", 0.35), ("aged-ecp", "read", 0.60),
        ("aged-aegis", "write", 0.35), ("aged-aegis", "read", 0.60),
    ]:
        ratios = of_brd(iops, disk, shape)
        rows.append([f"{disk} {shape}", spread(iops[disk, shape], ".0f")] +
                    (verdict(ratios, least) if least else [spread(ratios, ".2f"), "", ""]))

    rows.append(["weak write, against null_blk", ""] +
                verdict(over(of_brd(iops, "weak", "write"), of_brd(iops, "null_blk", "write")), 1))
    scaling = [over(iops[disk, "two"], iops[disk, "one"]) for disk in ["young", "brd"]]
    rows.append(["two jobs against one", ""] + verdict(over(*scaling), 0.85))
    show("Against brd", ["Measure", "IOPS, half a CPU", "Of brd", "Target", ""], rows)


def show_growth(share: Path) -> None:
    iops = read_iops(share / "growth.json")
    growth = [over(iops[f"{disk}-once", "once"], iops[f"{disk}-tenfold", "tenfold"])
              for disk in ["young", "brd"]]
    show("Size", ["Measure", "Of brd's slowing", "Target", ""],
         [["time at ten times the size"] + verdict(over(*growth), most=1.2)])


def show_others(share: Path, faults: dict[str, str]) -> None:
    iops = read_iops(share / "others.json")
    rows = []
    for name, settings in AGED.items():
        if (name, "small") in iops:
            ratios = of_brd(iops, name, "small")
            least = 0 if settings.startswith("cell=") else ENCODER_TARGETS.get(settings, 0.10)
            rows.append([settings, faults[name]] + (
                verdict(ratios, least, form=".3f") if least else [spread(ratios, ".3f")]))
    show("Aged, 4 KiB random write", ["Settings", "Faults per line", "Of brd", "Target", ""], rows)


def show_memory(share: Path) -> None:
    rows = []
    for name, (size, passes, count) in MEMORY.items():
        taken = 1024 * int((share / f"{name}.taken").read_text()) / size
        reported = json.loads((share / f"{name}.status").read_text())["memory_used"] / size
        most = 1.5 if count == "weak" else 3 + math.log2(passes) if passes else 0.005
        rows.append([f"{size >> 20} MiB, count={count}, written {passes} times", f"{taken:.3g}",
                     f"{reported:.3g}", f"<= {most:.3g}",
                     "met" if max(taken, reported) <= most else "MISSED"])
    show("RAM over size", ["Disk", "By the kernel", "memory_used", "Target", ""], rows)


def show_large(share: Path) -> None:
    taken = 1024 * int((share / "large.taken").read_text())
    status = json.loads((share / "large.status").read_text())
    jobs = json.loads((share / "large.json").read_text())["jobs"]
    show(f"{LARGE >> 30} GiB under count=weak, in a guest with {LARGE_GUEST}",
         ["Written, GiB", "Verified, GiB", "Write errors", "RAM, GiB", "Over size", "Seconds"],
         [[f"{status['bytes_written'] / 2**30:g}", f"{jobs[-1]['read']['io_bytes'] / 2**30:g}",
           str(status["write_errors"]), f"{taken / 2**30:.3g}", f"{taken / LARGE:.3g}",
           f"{sum(job['job_runtime'] for job in jobs) / 1000:.0f}"]])


def show_ageing(share: Path) -> None:
    one, every = map(float, (share / "ageing.seconds").read_text().split())
    show("pcmctl age --until 5%", ["One CPU, s", "Every CPU, s", "Gain"],
         [[f"{one:.1f}", f"{every:.1f}", f"{one / every:.2f}"]])


def show_latency(share: Path) -> None:
    rows = []
    for name, (settings, direction, depth) in LATENCY.items():
        job = json.loads((share / f"{name}.json").read_text())["jobs"][-1][direction]
        status = json.loads((share / f"{name}.status").read_text())
        # A read's share leaves out the writes that filled the disk.
        share_of_time = 64 * job["total_ios"] / status["line_reads"] if direction == "read" else 1
        model = depth * status["busy_time_ns"] * share_of_time / job["total_ios"]
        ratio = job["lat_ns"]["mean"] / model
        rows.append([f"{direction}, depth {depth}, {settings}", f"{model / 1000:.0f}",
                     f"{job['lat_ns']['mean'] / 1000:.0f}", f"{ratio:.3f}", "0.90 to 1.10",
                     "met" if abs(ratio - 1) <= 0.1 else "MISSED"])
    timer = json.loads((share / "timer.json").read_text())["jobs"][0]["write"]["lat_ns"]["mean"]
    rows.append(["null_blk's timer, depth 1", f"{TIMER_NS / 1000:.0f}", f"{timer / 1000:.0f}",
                 f"{timer / TIMER_NS:.3f}", "", ""])
    show("latency=on", ["Job", "Model, us", "fio, us", "Ratio", "Target", ""], rows)


def show_host(count: str, most: float) -> None:
    command = [str(BUILD / "bench-core"), str(HOST_PAGES), f"count={count}"]
    lines = subprocess.check_output(command, text=True).splitlines()
    times: dict[str, list[float]] = defaultdict(list)
    for line in lines[1:]:
        times[line.split()[1]].append(float(line.split()[3]))
    rows = []
    for subject, values in times.items():
        ratios = over(values, times["memcpy"])
        rows.append([subject, spread(values, ".0f")] + (
            verdict(ratios, most=most) if subject == "chosen" else [spread(ratios, ".2f"), "", ""]))
    show(f"Young 4 KiB write on the host, count={count} ({lines[0][2:]})",
         ["Loops", "ns", "Times memcpy", "Target", ""], rows)


def run_guest(share: Path, kernel: str, memory: str) -> None:
    subprocess.run([TOP / "userspace/guest/run", "--kernel", kernel, "--share", share,
                    "--memory", memory, "--timeout", "3600", "--", TOP / "benchmarks/speed/guest"],
                   check=True)
    facts = [(share / name).read_text().split(":")[-1].strip()
             for name in ["release", "processor", "loops"]]
    print("Guest: Linux {}, {}, {} loops. Medians, with the range.\n".format(*facts))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=[*PARTS, "large"], default=PARTS)
    parser.add_argument("--rounds", type=int, default=7)
    parser.add_argument("--only", default="", help="of the others, those that match this regex")
    parser.add_argument("--kernel", default="default")
    options = parser.parse_args()
    if "large" in options.parts and len(options.parts) > 1:
        parser.error("the large disk needs the guest to itself")

    share = BUILD / "bench"
    shutil.rmtree(share, ignore_errors=True)
    share.mkdir(parents=True)
    workload = Workload(share, BUILD / "bench-aged", options.rounds)
    if "main" in options.parts:
        workload.add_main()
    if "growth" in options.parts:
        workload.add_growth()
    if "others" in options.parts:
        workload.add_others(options.only)
    if "memory" in options.parts:
        workload.add_memory()
    if "latency" in options.parts:
        workload.add_latency()
    if "ageing" in options.parts:
        workload.add_ageing()
    if "large" in options.parts:
        workload.add_large()
    if options.parts != ["host"]:
        run_guest(share, options.kernel, LARGE_GUEST if "large" in options.parts else "8G")

    for part, report in [("main", show_main), ("growth", show_growth), ("memory", show_memory),
                         ("latency", show_latency), ("ageing", show_ageing), ("large", show_large)]:
        if part in options.parts:
            report(share)
    if "others" in options.parts:
        show_others(share, workload.faults)
    if "host" in options.parts:
        show_host("all", 3)
        show_host("weak", 3.5)


if __name__ == "__main__":
    main()
