# SPDX-License-Identifier: GPL-2.0
# make bench-wear: the time that fio takes to wear a disk out, beside brd.

NEEDS_bench-wear := $(NEEDS_GUEST) bench wear-out

.PHONY: bench-wear

bench-wear: module-default tools | need-bench need-wear-out
	$(Q)MAKEFLAGS= benchmarks/fio/wear-time --guest $(ARGS) $(DISKS)
