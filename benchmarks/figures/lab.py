# SPDX-License-Identifier: GPL-2.0
"""Runs the product's own programs. Nothing is modelled here."""
import json
import subprocess
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from .samples import Samples

BUILD = Path(__file__).resolve().parents[2] / "build"
PAPER_SETTINGS = "endurance=1e8 cov=0.25 line=512 meta_wear=off"
PAPER_PAGES = 2048
CHIPS = 4


@cache
def output_of(program: str, *arguments: str) -> Any:
    """The JSON that a program in build/ prints."""
    done = subprocess.run([BUILD / program, *arguments], stdout=subprocess.PIPE, check=True)
    return json.loads(done.stdout)


def pcmctl(*arguments: str) -> Any:
    return output_of("pcmctl", *arguments, "--json")


@dataclass(frozen=True)
class Outcome:
    """What "pcmctl sim --json" printed. Indexing gives a result, chip by chip."""

    json: dict[str, Any]

    def __getitem__(self, result: str) -> Samples:
        return Samples.of(run[result] for run in self.json["per_run"])


def sim(settings: str, pages: int = PAPER_PAGES, chips: int = CHIPS, write_width: int = 32768,
        seed: int = 1) -> Outcome:
    """Wears out chips with the papers' settings, as changed by these."""
    return Outcome(pcmctl("sim", PAPER_SETTINGS, f"size={4 * pages}K", f"seed={seed}", settings,
                          f"--runs={chips}", f"--write-width={write_width}"))


def trial(kind: str, number: int, settings: str) -> Samples:
    """One of the measurements in trial.c, once for each chip."""
    return Samples.of(output_of("benchmarks/trial", kind, str(number), f"seed={seed} {settings}")
                      for seed in range(1, CHIPS + 1))
