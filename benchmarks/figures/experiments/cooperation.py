# SPDX-License-Identifier: GPL-2.0
"""Tavana, Ziabari and Kaeli: Live Together or Die Alone."""
from ..figure import Figure, Findings, experiment, lifetime_plots, within
from ..lab import CHIPS, PAPER_PAGES, sim
from ..samples import Samples

# Percent more lifetime, by cov, with coop=single and coop=multi.
ECP_GAINS = {0.2: (9, 12), 0.3: (28, 37)}
AEGIS_GAINS = {0.2: (3, 6), 0.3: (8, 14)}
CAUSES = {("coop-aegis", 0.3): "Cooperation on Aegis"}
PAGES = PAPER_PAGES // CHIPS


def gains(name: str, scheme: str, published: dict[float, tuple[int, int]]) -> Findings:
    for cov, percents in published.items():
        choices = (scheme, f"{scheme},coop=single", f"{scheme},coop=multi")
        outcomes = {choice: sim(f"scheme={choice} cov={cov}", PAGES) for choice in choices}
        alone = outcomes[scheme]["mean_page_life"]
        for choice, percent in zip(choices[1:], percents):
            yield Figure(f"{choice} cov={cov}", percent,
                         outcomes[choice]["mean_page_life"].percent_over(alone), within(5),
                         CAUSES.get((name, cov), ""))
        yield from lifetime_plots(f"{name}-{cov}", f"Block cooperation, cov={cov}", outcomes)


@experiment("coop-ecp", "percent more lifetime with block cooperation")
def under_ecp() -> Findings:
    yield from gains("coop-ecp", "ecp:6", ECP_GAINS)
    chips = (sim("scheme=ecp:6", PAGES, chips=1, seed=seed) for seed in range(1, CHIPS + 1))
    yield Figure("ecp:6, percent of lines with 0 to 3 faults", 77,
                 Samples.of(100 * sum(chip.json["line_faults"][:4]) for chip in chips), within(5))


@experiment("coop-aegis", "percent more lifetime with block cooperation")
def under_aegis() -> Findings:
    return gains("coop-aegis", "aegis:17x31", AEGIS_GAINS)
