# SPDX-License-Identifier: GPL-2.0
"""Every scheme and policy on the same chips: life, storage and accesses."""
