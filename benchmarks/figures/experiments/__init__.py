# SPDX-License-Identifier: GPL-2.0
"""One file for each publication, with its numbers. Each file here is found by itself."""
