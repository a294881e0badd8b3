# SPDX-License-Identifier: GPL-2.0
"""Tavana, Ziabari and Kaeli: Live Together or Die Alone."""
from ..experiment import COOPERATION, Findings, experiment
from ..lab import CHIPS, PAGES, Outcome, sim
from ..plots import Panel, Plot, capacity
from ..samples import Samples
from ..verdicts import PERCENT_GAIN, Figure, Fit, within

# Percent more lifetime, by cov, with coop=single and coop=multi.
ECP_GAINS = {0.2: (9, 12), 0.3: (28, 37)}
AEGIS_GAINS = {0.2: (3, 6), 0.3: (8, 14)}
LEVELS = ("single", "multi")
AEGIS_PAGES = 64
HISTOGRAM_PAGES = 192
AEGIS_READINGS = 8


def line_faults(scheme: str) -> list[list[float]]:
    """For each chip, the share of lines with each number of faults."""
    return [sim(f"scheme={scheme} meta_wear=on", HISTOGRAM_PAGES, 1,
                seed=seed).json["line_faults"]
            for seed in range(1, CHIPS + 1)]


def histogram(scheme: str) -> Panel:
    chips = line_faults(scheme)
    shares = [sum(sum(chip[faults:faults + 1]) for chip in chips) / CHIPS
              for faults in range(max(map(len, chips)))]
    mean = sum(faults * share for faults, share in enumerate(shares))
    return Panel(f"Figure 1: {scheme}", "Faults in a line; the mean is dashed", "Percent of lines",
                 {"": [(faults, 100 * share) for faults, share in enumerate(shares)]}, "bars",
                 extra=f"set xrange [-1:18]; set arrow from {mean}, graph 0 to {mean}, graph 1 "
                       "nohead front dt 2")


@experiment(COOPERATION, "coop-faults", "figure 1, percent of lines when their page dies")
def faults_at_death() -> Findings:
    """
    192 pages a chip, and ``meta_wear=on``, as the paper states for all its experiments. It gives
    no ``cov`` for this figure.
    """
    yield Plot("coop-faults", [histogram(scheme) for scheme in
                               ("ecp:6", "safer:32", "aegis:23x23", "aegis:17x31")])
    for scheme, faults, percent in (("ecp:6", 3, 77), ("aegis:17x31", 5, 50)):
        yield Figure(f"{scheme}, 0 to {faults} faults", percent,
                     Samples.of(100 * sum(chip[:faults + 1]) for chip in line_faults(scheme)),
                     within(5))


def wear_out(scheme: str, cov: float) -> Outcome:
    return sim(f"scheme={scheme} cov={cov} meta_wear=on",
               AEGIS_PAGES if scheme.startswith("aegis") else PAGES)


def gain(scheme: str, options: str, cov: float) -> Samples:
    return wear_out(f"{scheme},{options}", cov)["mean_page_life"].percent_over(
        wear_out(scheme, cov)["mean_page_life"])


def curves(figure: int, scheme: str, cov: float, options: list[str]) -> Panel:
    return capacity(f"Figure {figure}: {scheme}, cov={cov}",
                    {"alone": wear_out(scheme, cov),
                     **{option: wear_out(f"{scheme},{option}", cov) for option in options}},
                    from_start=False)


@experiment(COOPERATION, "coop", "figures 5 and 7, percent more mean page life")
def cooperation() -> Findings:
    """Aegis has 64 pages a chip, and its other reading is ``tries=page``."""
    options = [f"coop={level}" for level in LEVELS]
    yield Plot("coop", [
        *(curves(5, "ecp:6", cov, options) for cov in ECP_GAINS),
        *(curves(7, "aegis:17x31", cov, options + [f"{one},tries=page" for one in options])
          for cov in AEGIS_GAINS)])
    for cov, percents in ECP_GAINS.items():
        for option, percent in zip(options, percents):
            yield Figure(f"ecp:6,{option} cov={cov}", percent, gain("ecp:6", option, cov),
                         PERCENT_GAIN)
    for cov, percents in AEGIS_GAINS.items():
        for option, percent in zip(options, percents):
            yield Figure(f"aegis:17x31,{option} cov={cov}", percent,
                         gain("aegis:17x31", option, cov), PERCENT_GAIN, "Cooperation on Aegis",
                         Fit(gain("aegis:17x31", f"{option},tries=page", cov), AEGIS_READINGS))
