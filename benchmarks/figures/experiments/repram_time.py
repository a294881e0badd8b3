# SPDX-License-Identifier: GPL-2.0
"""Sections 4.2 to 4.5 of the RePRAM paper: what its groups cost in accesses and time."""
from ..experiment import REPRAM, Findings, experiment
from ..lab import trial
from ..plots import Panel, Plot, bars
from ..samples import Samples
from ..verdicts import Figure, Note, within_percent

# Table II, by the percentage of faulty pages. The last is the top of the published range.
EXTRA_ACCESSES = {"dim1": {20: 0.6, 40: 1.1, 60: 1.8, 80: 2.4, 100: 3},
                  "dim2": {20: 0.6, 40: 1.2, 60: 1.8, 80: 2.4, 100: 3},
                  "dim3": {20: 1.0, 40: 2.0, 60: 2.9, 80: 3.9, 100: 5}}
# Low thresholds let one, two and three faults choose the size of a page's group.
THRESHOLDS = {"dim1": "1/2", "dim2": "1/2", "dim3": "1/2/3"}
PATTERNS = ("uniform", "skewed", "sequential")
# The working set, the buffer and the caches are all this many times smaller than they are named.
SCALE = 8
WORKING_SET = 16384
BUFFERS = (4, 16, 32)


@experiment(REPRAM, "repram-accesses", "table II, extra accesses per read")
def accesses() -> Findings:
    """
    300 pages, with one fault in each of the faulty ones, and a read of every page. At 100% the
    paper gives a range, whose top is for groups of the first size, as here.
    """
    for name, row in EXTRA_ACCESSES.items():
        for percent, published in row.items():
            yield Figure(f"{name}, {percent}% of pages faulty", published,
                         trial("accesses", f"scheme=none retire=repram:{name}", 300, percent)[0],
                         within_percent(5), "Table II" if published == 1.1 else "")


def slowdown(design: str, percent: int, megabytes: int = 16) -> list[Samples]:
    """Percent more modelled time than with no faulty page, in each pattern."""
    def busy_time(policy: str, faulty: int) -> list[Samples]:
        times = trial("busy-time", f"scheme=none retire=repram:{policy}", WORKING_SET // SCALE,
                      faulty, THRESHOLDS[design].count("/") + 1)
        return [times[index] for index in range(len(PATTERNS))]

    policy = (f"{design},thresholds={THRESHOLDS[design]},spill=on,delays=on,"
              f"buffer={1024 * megabytes // SCALE}K,map_cache={1024 // SCALE}")
    return [slow.percent_over(fast)
            for slow, fast in zip(busy_time(policy, percent), busy_time("dim1", 0))]


def panel(title: str, series: dict[str, list[Samples]]) -> Panel:
    return bars(title, "Percent more time in the memory", PATTERNS,
                {label: [one.mean for one in row] for label, row in series.items()})


@experiment(REPRAM, "repram-time", "analogues of figures 5, 7 and 8, in percent more time")
def time() -> Findings:
    """
    The paper times whole SPEC, PARSEC and Splash-2 programs, and its worst is shown beside ours.
    We time only the memory, with ``delays=on`` and ``spill=on``, so ours are far larger. Accesses
    are whole pages, half of them writes, over 64M: uniform, skewed (a power law of 1.2, as in the
    rows) or sequential. Faulty pages are shared equally among the sizes of group. The 64M, the
    buffer and the mapping caches are all run at an eighth of their size.
    """
    yield Plot("repram-time", [
        *(panel(f"Figure 5: {percent}% of pages faulty",
                {design: slowdown(design, percent) for design in THRESHOLDS})
          for percent in (50, 100)),
        *(panel(f"Figure {figure}: {design}, 50% faulty",
                {f"buffer={size}M": slowdown(design, 50, size) for size in BUFFERS})
          for figure, design in ((7, "dim2"), (8, "dim3")))])
    skewed = PATTERNS.index("skewed")
    for design, percent, size, worst in (("dim3", 50, 16, 7.9), ("dim3", 100, 16, 16.7),
                                         ("dim2", 50, 4, 23), ("dim3", 50, 4, 33)):
        yield Note(f"{design}, {percent}% faulty, buffer={size}M",
                   slowdown(design, percent, size)[skewed], worst)
