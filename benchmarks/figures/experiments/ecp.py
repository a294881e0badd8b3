# SPDX-License-Identifier: GPL-2.0
"""Schechter, Loh, Strauss and Burger: Use ECP, not ECC (ISCA 2010)."""
from ..figure import Figure, Findings, experiment, lifetime_plots, within
from ..lab import sim

ROW = 512
# Table 4: billions of writes per page before 5% and 50% of the capacity are lost.
PLAIN = {"ecp:1": (0.6, 1.6), "ecp:2": (1.9, 2.6), "ecp:4": (3.2, 3.7), "ecp:6": (3.9, 4.4),
         "ecp:10": (4.9, 5.2)}
LAYERED = {"ecp-layered:0+32": (2.6, 2.8), "ecp-layered:5+35": (5.0, 5.1),
           "ecp-layered:9+37": (5.7, 5.8)}


def table_4(name: str, published: dict[str, tuple[float, float]]) -> Findings:
    outcomes = {scheme: sim(f"scheme={scheme}", write_width=ROW) for scheme in published}
    for scheme, outcome in outcomes.items():
        for percent, billions in zip((5, 50), published[scheme]):
            yield Figure(f"{scheme}, {percent}% lost", billions,
                         outcome[f"writes_to_{percent}pct"] / 1e9, within(0.2))
    yield from lifetime_plots(name, "ECP, table 4: writes of one line", outcomes)


@experiment("ecp", "1e9 writes per page, ECP table 4")
def plain() -> Findings:
    return table_4("ecp", PLAIN)


@experiment("ecp-layered", "1e9 writes per page, ECP table 4")
def layered() -> Findings:
    return table_4("ecp-layered", LAYERED)
