# SPDX-License-Identifier: GPL-2.0
"""Running pcmctl."""

import json
import subprocess
import sys
from pathlib import Path
from typing import Any

TOP = Path(__file__).resolve().parents[2]
OUTPUT = TOP / "build" / "comparison"
BASELINE = "scheme=ecp:6"


def pcmctl(*words: str) -> tuple[Any, bool]:
    """Returns what the command prints, and whether it warned of its own result."""
    done = subprocess.run([TOP / "build" / "pcmctl", *words, "--json"], capture_output=True,
                          text=True)
    if not done.stdout:
        sys.exit(f"{' '.join(words)}: {done.stderr}")
    return json.loads(done.stdout), "--exact" in done.stderr


def simulate(settings: str, chips: int) -> dict[str, Any]:
    result, warned = pcmctl("sim", *settings.split(), f"--runs={chips}")
    return {**result, "warned": warned}
