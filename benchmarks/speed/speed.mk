# SPDX-License-Identifier: GPL-2.0
# make bench: speed and memory against brd, null_blk and memcpy.

NEEDS_bench := $(NEEDS_GUEST) bench
PCMCTL_PARTS := $(addprefix userspace/pcmctl/,cli/fail.c input/sealed.c input/settings.c input/snapshot.c \
	input/textfile.c output/output.c)

build/bench-core: $(call objects,plain,benchmarks/speed/core.c $(CORE_SOURCES))
	$(call link,plain)

build/bench-aged: $(call objects,plain,benchmarks/speed/aged.c userspace/sim/image.c \
		$(PCMCTL_PARTS) $(CORE_SOURCES))
	$(call link,plain,$$(pkg-config --libs $(PCMCTL_PACKAGES)))

.PHONY: bench

bench: module-$(GUEST_KERNEL) tools build/bench-core build/bench-aged | need-bench
	$(Q)/usr/bin/python3 -B benchmarks/speed/speed.py --kernel $(GUEST_KERNEL) $(ARGS)
