# SPDX-License-Identifier: GPL-2.0
"""Chen, Venkataramani and Huang: Exploring Dynamic Redundancy (ACM JETC)."""
from ..figure import Figure, Findings, experiment, lifetime_plots, within_percent
from ..lab import CHIPS, PAPER_PAGES, sim, trial

# Lifetime as a multiple of that under ecp:6, by cov.
LIFETIMES = {0.1: {"dim1": 0.99, "dim2": 1.005, "dim3": 1.18},
             0.3: {"dim1": 0.905, "dim2": 1.044, "dim3": 2.6}}
# Table II, by the percentage of faulty pages. The last is the top of the published range.
EXTRA_ACCESSES = {"dim1": {20: 0.6, 40: 1.1, 60: 1.8, 80: 2.4, 100: 3},
                  "dim2": {20: 0.6, 40: 1.2, 60: 1.8, 80: 2.4, 100: 3},
                  "dim3": {20: 1.0, 40: 2.0, 60: 2.9, 80: 3.9, 100: 5}}
CAUSES = {("dim1", 40): "Table II"}
PAGES = PAPER_PAGES // CHIPS


def lifetimes(matcher: str) -> Findings:
    for cov, published in LIFETIMES.items():
        outcomes = {"ecp:6": sim(f"scheme=ecp:6 cov={cov}", PAGES)}
        for name, ratio in published.items():
            outcomes[name] = sim(f"scheme=none retire=repram:{name},matcher={matcher} cov={cov}",
                                 PAGES)
            yield Figure(f"repram:{name} cov={cov}", ratio,
                         outcomes[name]["writes_to_death"] / outcomes["ecp:6"]["writes_to_death"],
                         within_percent(5) if matcher == "ideal" else None)
        yield from lifetime_plots(f"repram-{matcher}-{cov}",
                                  f"RePRAM, matcher={matcher}, cov={cov}", outcomes)


@experiment("repram", "lifetime as a multiple of ecp:6, matcher=ideal")
def ideal_matching() -> Findings:
    return lifetimes("ideal")


@experiment("repram-real", "the same with real matching, matcher=random")
def real_matching() -> Findings:
    return lifetimes("random")


@experiment("repram-accesses", "extra accesses per read, RePRAM table II")
def accesses() -> Findings:
    for name, row in EXTRA_ACCESSES.items():
        for percent, published in row.items():
            yield Figure(f"repram:{name}, {percent}% of pages faulty", published,
                         trial("accesses", percent, f"scheme=none retire=repram:{name} size=1200K"),
                         within_percent(5), CAUSES.get((name, percent), ""))
