# SPDX-License-Identifier: GPL-2.0
"""Which filesystem lasts longest, and why; see Documentation/reference/results/study.rst."""
