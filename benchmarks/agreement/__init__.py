# SPDX-License-Identifier: GPL-2.0
"""Fast-forward under a workload, against real writes to the same chips."""
