#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""DRM's pairing: mirrors two failed pages that have no faulty byte in common."""
import json
import sys

LIMIT = 160  # faulty bytes, past which a page is not worth a partner

waiting: dict[int, set[int]] = {}


def place(page: int, faults: set[int]) -> list[dict[str, object]]:
    waiting.pop(page, None)
    if len(faults) > LIMIT:
        return [{"action": "retire", "page": page}]
    for other, its_faults in waiting.items():
        if faults.isdisjoint(its_faults):
            del waiting[other]
            return [{"action": "pair", "pages": [page, other]}]
    waiting[page] = faults
    return []


for line in sys.stdin:
    event = json.loads(line)
    orders = []
    # A pair that a new fault has broken comes back as two candidates.
    if event["type"] == "page" and event["state"] == "candidate":
        orders = place(event["page"], set(event["faulty_bytes"]))
    print(json.dumps(orders), flush=True)
