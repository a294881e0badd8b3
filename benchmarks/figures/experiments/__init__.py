# SPDX-License-Identifier: GPL-2.0
"""The publications' experiments, with their numbers. Each file here is found by itself."""
