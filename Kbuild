# SPDX-License-Identifier: GPL-2.0

pcm_folders := module/driver module/core module/core/*
pcm_sources := $(sort $(wildcard $(pcm_folders:%=$(src)/%/*.c)))

obj-m := pcmemu.o
pcmemu-y := $(pcm_sources:$(src)/%.c=%.o)
ccflags-y := -I$(src)/module

# For compat.h, which cannot see functions, or how many arguments a macro takes.
ccflags-y += $(shell grep -qs 'define blk_alloc_disk.lim' $(srctree)/include/linux/blkdev.h && \
	echo -DPCM_ALLOC_DISK_TAKES_LIMITS)
ccflags-y += $(shell grep -qsw hrtimer_setup $(srctree)/include/linux/hrtimer.h && \
	echo -DPCM_HAVE_HRTIMER_SETUP)

# Stack variables are cleared at every call, and a string instruction is slow for so few bytes.
pcm_strategy := unrolled_loop:256:noalign,libcall:-1:noalign
ccflags-y += $(call cc-option,-mmemset-strategy=$(pcm_strategy) -mmemcpy-strategy=$(pcm_strategy))
