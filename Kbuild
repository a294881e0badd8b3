# SPDX-License-Identifier: GPL-2.0

pcm_sources_in = $(wildcard $(1)/*.c) \
	$(foreach folder,$(wildcard $(1)/*/.),$(call pcm_sources_in,$(folder:/.=)))
pcm_sources := $(sort $(call pcm_sources_in,$(src)/module))

obj-m := pcmemu.o
pcmemu-y := $(pcm_sources:$(src)/%.c=%.o)
ccflags-y := -I$(src)/module

# For compat.h, which cannot see functions, or how many arguments a macro takes.
ccflags-y += $(shell grep -qs 'define blk_alloc_disk.lim' $(srctree)/include/linux/blkdev.h && \
	echo -DPCM_ALLOC_DISK_TAKES_LIMITS)
ccflags-y += $(shell grep -qsw hrtimer_setup $(srctree)/include/linux/hrtimer.h && \
	echo -DPCM_HAVE_HRTIMER_SETUP)

# Most of the time that a file of core/ takes goes on the kernel's headers. With PCM_PRECOMPILE=y
# GCC parses them once. Every file must then have the same macros, KBUILD_BASENAME among them.
ifeq ($(PCM_PRECOMPILE)$(CONFIG_CC_IS_GCC)$(CONFIG_GCC_PLUGINS),yy)
pcm_header := $(obj)/module/precompiled.h
pcm_core := $(addprefix $(obj)/,$(filter module/core/%,$(pcmemu-y)))
targets += module/precompiled.h.gch

quiet_cmd_pcm_precompile = PCH     $@
      cmd_pcm_precompile = $(CC) $(filter-out -include %.h,$(c_flags)) -x c-header -o $@ $<

$(pcm_header).gch: private modname := pcmemu
$(pcm_header).gch: private part-of-module := y
$(pcm_header).gch: $(src)/module/precompiled.h FORCE
	$(call if_changed_dep,pcm_precompile)

$(pcm_header).gch $(pcm_core): private basename_flags := -DKBUILD_BASENAME='"pcmemu"'
$(pcm_core): private NOSTDINC_FLAGS += -include $(pcm_header)
$(pcm_core): $(pcm_header).gch
endif
