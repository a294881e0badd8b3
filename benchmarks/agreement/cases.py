# SPDX-License-Identifier: GPL-2.0
"""The combinations to try: a fixed matrix, or seeded draws from all that is registered."""

import itertools
import json
import random
import subprocess
from dataclasses import dataclass

from .workloads import PAGE, SHAPES

WITH_DATA = ("records", "counter")
UNITS = (PAGE, 512)
LEVELLERS = ("level=none", "level=start-gap,interval=8", "level=security-refresh,interval=8")
POLICIES = ("retire=static", "retire=drm", "retire=repram:dim3", "retire=dds:temp",
            "scheme=payg", "retire=free-p", "retire=zombie:ecp", "retire=zombie:xor", "retire=lls")


@dataclass(frozen=True)
class Case:
    shape: str
    unit: int
    settings: str
    fill: str = "100%"

    def __str__(self) -> str:
        return f"{self.shape} {self.unit} fill={self.fill} {self.settings}"


def matrix() -> list[Case]:
    cases = [Case(shape, unit, f"{leveller} {policy}") for shape, unit, leveller, policy
             in itertools.product(SHAPES, UNITS, LEVELLERS, POLICIES)]
    return cases + [Case(shape, 64, f"{leveller} {policy}") for shape, leveller, policy
                    in itertools.product(WITH_DATA, LEVELLERS, POLICIES)]


def draws(pcmctl: str, count: int, seed: int) -> list[Case]:
    examples: dict[str, list[str]] = {}
    for kind in json.loads(subprocess.check_output([pcmctl, "schemes", "--json"])):
        if kind["name"] != "off":
            examples.setdefault(kind["setting"], []).extend(kind["examples"])
    generator = random.Random(seed)

    def draw() -> Case:
        words: dict[str, str] = {}
        for setting, choices in examples.items():
            if setting != "encode" or generator.random() < 0.25:
                for word in generator.choice(choices).split():
                    key, value = word.split("=", 1)
                    words[key] = value
        words["cov"] = generator.choice(["0.1", "0.2", "0.25"])
        words["spare"] = generator.choice(["2", "10%", "25%"])
        shape = generator.choice([*SHAPES, *WITH_DATA])
        return Case(shape, 64 if shape in WITH_DATA else generator.choice(UNITS),
                    " ".join(f"{key}={value}" for key, value in words.items()),
                    generator.choice(["100%", "100%", "50%"]))

    return [draw() for _ in range(count)]
