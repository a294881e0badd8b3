#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Usage: retire.py [FAULTS]. Retires a page at that many faults, or when a line has no margin."""
import json
import sys

limit = int(sys.argv[1]) if len(sys.argv) > 1 else None

for line in sys.stdin:
    event = json.loads(line)
    orders = []
    if event["type"] == "corrected":
        if event["page_faults"] >= limit if limit else event["margin"] == 0:
            orders.append({"action": "retire", "page": event["page"]})
    print(json.dumps(orders), flush=True)
