# SPDX-License-Identifier: GPL-2.0
"""Prints the manual's tables of all designs, and draws build/comparison/comparison.svg."""

import argparse

from .designs import compare
from .published import gains, levelling
from .runs import OUTPUT

PARTS = ["designs", "published", "levelling"]


def main() -> None:
    parser = argparse.ArgumentParser(prog="make comparison COMPARISON=", description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--only", nargs="+", default=[], metavar="WORD",
                        help="keep the designs that hold one of these")
    parser.add_argument("--size", default="1M", help="of the designs' chips")
    parser.add_argument("--cov", default="0.2", help="of the designs' chips")
    parser.add_argument("--chips", type=int, default=3)
    options = parser.parse_args()

    OUTPUT.mkdir(parents=True, exist_ok=True)
    if "designs" in options.parts:
        print(compare(options.size, options.cov, options.chips, options.only), "", sep="\n",
              flush=True)
    if "published" in options.parts:
        print(gains(options.chips), "", sep="\n", flush=True)
    if "levelling" in options.parts:
        print(levelling())


if __name__ == "__main__":
    main()
