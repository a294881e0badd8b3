# SPDX-License-Identifier: GPL-2.0
"""Which filesystem lasts longest, and what wears first; see Documentation/study.rst."""
