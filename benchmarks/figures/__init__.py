# SPDX-License-Identifier: GPL-2.0
"""Reruns the published experiments; see Documentation/reference/results/figures.rst."""
