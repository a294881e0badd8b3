# SPDX-License-Identifier: GPL-2.0
"""Sections 4.1 and 6.3 of Maddah's dissertation: data inversion and symbol shifting."""
from dataclasses import dataclass, replace

from ..experiment import DISSERTATION, Findings, experiment
from ..lab import PAPER_SETTINGS, Outcome, Trial, sim, trial
from ..plots import Panel, Plot, bars, capacity
from ..samples import Samples
from ..verdicts import PERCENT_GAIN, UNKNOWN, Claim, Figure, Fit, Note, within_percent

PAGES = 2000
FIRST_LOSS = "writes_to_first_loss"
INTEGRATED, BY_THEOREM, SEPARATE = ("invert=integrated", "invert=integrated,limit=theorem",
                                    "invert=separate")
# Table 1: the chance that a line with so many faults is defective, under separate protection.
TABLE_1 = {7: 0.012, 8: 0.013, 9: 0.015, 10: 0.017, 11: 0.019, 12: 0.020, 13: 0.022}
# Table 2: the percent of writes that are made twice, under integrated and separate protection.
TABLE_2 = {(6, 512): (4.9, 13.1), (20, 4096): (4.1, 8.9)}
CAUSE = "The inversion gap"


@dataclass(frozen=True)
class Memory:
    """The kinds of protection differ only in how they treat faulty check bits, so those wear."""

    code: str
    settings: str
    chips: int
    pages: int = PAGES

    def wear_out(self, option: str = "") -> Outcome:
        return sim(f"scheme={self.code}{',' if option else ''}{option} meta_wear=on "
                   f"{self.settings}", self.pages, self.chips)

    def gain(self, option: str, measure: str = FIRST_LOSS) -> Samples:
        return self.wear_out(option)[measure].percent_over(self.wear_out()[measure])

    def gap(self, option: str, measure: str = FIRST_LOSS) -> Samples:
        return self.gain(SEPARATE, measure) - self.gain(option, measure)

    def panel(self, figure: int) -> Panel:
        return capacity(f"Figure {figure}: {self.code} {self.settings}",
                        {option.removeprefix("invert=") or "plain": self.wear_out(option)
                         for option in ("", INTEGRATED, BY_THEOREM, SEPARATE)},
                        lowest=0.8, from_start=False)

    def rows(self, figure: int, integrated: float, separate: float, cause: str) -> Findings:
        yield Figure(f"{figure}: integrated", integrated, self.gain(INTEGRATED), PERCENT_GAIN,
                     cause, Fit(self.gain(BY_THEOREM), 2))
        yield Figure(f"{figure}: separate", separate, self.gain(SEPARATE), PERCENT_GAIN, cause)
        yield Figure(f"{figure}: the gap, in points", separate - integrated, self.gap(INTEGRATED),
                     PERCENT_GAIN, cause, Fit(self.gap(BY_THEOREM), 2))
        for name, samples, pick in (("other reading, least", self.gain(BY_THEOREM), min),
                                    ("separate, least", self.gain(SEPARATE), min),
                                    ("separate, most", self.gain(SEPARATE), max),
                                    ("the gap, most", self.gap(INTEGRATED), max),
                                    ("the other reading's gap, most", self.gap(BY_THEOREM), max)):
            yield Note(f"{figure}: {name} on one chip", Samples.of([pick(samples.values)]))
        yield Note(f"{figure}: the gap at the median page",
                   self.gap(INTEGRATED, "median_page_life"))


MAIN_MEMORY = Memory("bch:6", "", 16)
STORAGE = Memory("bch:20", "line=4096 spare=20%", 4, 250)
# Spares are fresh until they are needed, so they do not change when the first page is retired.
FIRST_RETIREMENT = Memory("bch:20", "line=4096", 8)
THREE_LEVELS = Memory("bch:6", "cell=3lc endurance=1e5", 16)


def forecasts(scheme: str, faults: int, pages: int = 1, chips: int = 4) -> Trial:
    return trial("forecasts", f"scheme={scheme}", pages, faults, chips=chips)


def defective(lines: Trial, faults: int) -> Samples:
    return lines.each(lambda by_faults: by_faults[faults][1])


@experiment(DISSERTATION, "defective", "figure 24 and table 1, the chance that some data fails")
def defectiveness() -> Findings:
    """
    ``bch:6``, with faults at random among all the cells of 2,048 lines a chip, judged by the
    scheme's own forecast. Table 1 is for ``invert=separate``, whose polarity cell may stick, and
    has 32,768 lines.
    """
    lines = {option or "plain": forecasts(f"bch:6{',' if option else ''}{option} meta_wear=on", 15,
                                          512 if option == SEPARATE else 32)
             for option in ("", INTEGRATED, BY_THEOREM, SEPARATE)}
    yield Plot("defective", [
        Panel("Figure 24", "Faults in the line", "Chance that it is defective",
              {option: [(faults, defective(one, faults).mean) for faults in range(5, 16)]
               for option, one in lines.items()}, "linespoints")])
    for faults, published in TABLE_1.items():
        yield Figure(f"{faults} faults", published, defective(lines[SEPARATE], faults),
                     within_percent(8), "A stuck polarity cell" if faults == 7 else "")
    yield Claim("integrated: some are defective at 7", defective(lines[INTEGRATED], 7), 0,
                cause="Too rare to sample")
    yield Note("integrated, 12 faults", defective(lines[INTEGRATED], 12))
    yield Note("the same with limit=theorem", defective(lines[BY_THEOREM], 12))


@experiment(DISSERTATION, "second-writes", "table 2, percent of writes that are made twice")
def second_writes() -> Findings:
    """
    512 single lines a chip are worn out, with ``meta_wear=on``. Writes count from when a line has
    more faults than its code corrects. The other reading is ``limit=theorem``.
    """
    def percent(t: int, line: int, option: str) -> Samples:
        return trial("inversions", f"{PAPER_SETTINGS} meta_wear=on line={line} "
                     f"scheme=bch:{t},{option}", 512, t)[0]

    for (t, line), (integrated, separate) in TABLE_2.items():
        yield Figure(f"bch:{t}, integrated", integrated, percent(t, line, INTEGRATED),
                     within_percent(8), UNKNOWN, Fit(percent(t, line, BY_THEOREM), 2))
        yield Figure(f"bch:{t}, separate", separate, percent(t, line, SEPARATE), within_percent(8),
                     UNKNOWN)


@experiment(DISSERTATION, "inversion",
            "figures 26 to 28 and 48, percent more writes to the first loss")
def inversion() -> Findings:
    """
    2,000 pages a chip, and ``meta_wear=on``. The first lost page varies widely, so figures 26 and
    48 have 16 chips. The other reading is ``limit=theorem``. Figure 27 has 250 pages and its 20%
    of spares, which replace whole pages here and sectors there; its first retirement has 8 chips
    of 2,000 pages. Figure 48 has a BCH code on three-level cells in place of LDPC. Figure 28 has
    ``defects=redraw`` at ``cov=0.35``, where pages would otherwise be lost at birth.
    """
    spreads = {0.15: replace(MAIN_MEMORY, settings="cov=0.15", chips=4), 0.25: MAIN_MEMORY,
               0.35: replace(MAIN_MEMORY, settings="cov=0.35 defects=redraw", chips=4)}
    gains = {cov: memory.gain(SEPARATE) for cov, memory in spreads.items()}
    yield Plot("inversion", [
        MAIN_MEMORY.panel(26), STORAGE.panel(27),
        bars("Figure 28: separate", "Percent more writes", [f"cov={cov}" for cov in gains],
             {"": [gain.mean for gain in gains.values()]}),
        THREE_LEVELS.panel(48)])
    yield from MAIN_MEMORY.rows(26, 21.1, 37, CAUSE)
    yield from STORAGE.rows(27, 19.1, 24.9, UNKNOWN)
    yield Note("27: first retirement, separate", FIRST_RETIREMENT.gain(SEPARATE))
    yield Note("27: first retirement, the gap", FIRST_RETIREMENT.gap(INTEGRATED))
    yield Note("27: first retirement, the other reading's gap", FIRST_RETIREMENT.gap(BY_THEOREM))
    yield Figure("28: separate, cov=0.15", 10.4, gains[0.15], PERCENT_GAIN)
    yield Claim("28: cov=0.35 gains more than cov=0.25", gains[0.35], round(gains[0.25].mean))
    yield from THREE_LEVELS.rows(48, 14.6, 33.8, CAUSE)
