# SPDX-License-Identifier: GPL-2.0
# The published experiments, and the simulator's speed. Neither needs the module or a guest.

.PHONY: figures bench-sim agreement comparison

build/benchmarks/trial: $(call objects,plain,$(wildcard benchmarks/figures/trials/*.c) \
		$(CORE_SOURCES))
	$(call link,plain)

$(LOGS)/tools/figures.sh.ktap: build/benchmarks/trial

NEEDS_figures := tools figures
figures: build/pcmctl build/benchmarks/trial | need-figures
	$(Q)/usr/bin/python3 -B -m benchmarks.figures $(FIGURES)

NEEDS_bench-sim := tools bench-sim
bench-sim: build/pcmctl | need-bench-sim
	$(Q)benchmarks/sim-speed $(CASES)

NEEDS_comparison := tools figures
comparison: build/pcmctl | need-figures
	$(Q)/usr/bin/python3 -B -m benchmarks.comparison $(COMPARISON)

NEEDS_agreement := tools
agreement: build/pcmctl
	$(Q)python3 -B -m benchmarks.agreement $(AGREEMENT)
