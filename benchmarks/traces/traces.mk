# SPDX-License-Identifier: GPL-2.0
# How fast a long trace is read, and in how much memory.

.PHONY: bench-traces

build/benchmarks/trace-rows: $(call objects,plain,benchmarks/traces/rows.c)
	$(call link,plain)

NEEDS_bench-traces := tools bench-traces
bench-traces: build/pcmctl build/benchmarks/trace-rows | need-bench-traces
	$(Q)benchmarks/traces/run $(ROWS)
