# SPDX-License-Identifier: GPL-2.0
# The QEMU guest: its modules, a shell in it, and the demo.

GUEST := userspace/guest
# The series that the device tests run on, where the system offers them.
KERNELS := 6.1 6.12

# A goal cannot hold a path, so a tree goes by the name "tree". The scripts work out what
# "default" stands for: that may take the network, which most goals do without.
ifneq ($(findstring /,$(KERNEL))$(filter . ..,$(KERNEL)),)
GUEST_KERNEL := tree
export PCMEMU_KERNEL_TREE := $(patsubst ~/%,$(HOME)/%,$(KERNEL))
else ifneq ($(KERNEL),)
GUEST_KERNEL := $(or $(shell $(GUEST)/choose-kernel '$(KERNEL)'),$(error bad KERNEL))
else
GUEST_KERNEL := default
endif
KERNEL_NAMES := $(sort $(KERNELS) latest installed debug $(filter-out default,$(GUEST_KERNEL)))

# These reach the shell through the environment, as the text that was typed.
override CMD := $(value CMD)
override SHARE := $(or $(value SHARE),build/share)
export CMD SHARE

# Debug information and BTF would double the time of a build. Without them pahole goes unused.
GUEST_KBUILD := CONFIG_DEBUG_INFO_BTF_MODULES= PAHOLE_VERSION=0 CONFIG_PAHOLE_VERSION=0 PCM_PRECOMPILE=y
STRICT_KBUILD := $(GUEST_KBUILD) W=1 KCFLAGS='-Werror -g0'
# $(call kbuild_for,KERNEL). The warnings of an untried kernel should not keep a user out.
kbuild_for = $(if $(filter $(KERNELS) debug,$(1)),$(STRICT_KBUILD),$(GUEST_KBUILD) KCFLAGS=-g0)

NEEDS_GUEST := tools module kernel guest
NEEDS_shell := $(NEEDS_GUEST) shell
NEEDS_demo := $(NEEDS_GUEST) demo

.PHONY: $(KERNEL_NAMES:%=module-%) module-default module-arm64 shell demo

# With no more to wait for than the tools have, this starts first, and downloads while they compile.
$(KERNEL_NAMES:%=module-%): module-%: goal-packages
	$(Q)$(GUEST)/need-packages module kernel
	$(call say,MODULE,build/module/$*/pcmemu.ko)
	$(Q)kernel=$$($(GUEST)/fetch $*) && \
		$(GUEST)/build-module "$$kernel/build" build/module/$* $(call kbuild_for,$*)

module-default: goal-packages
	$(Q)name=$$($(GUEST)/choose-kernel default) && MAKEFLAGS= $(MAKE) --no-print-directory module-$$name

module-arm64: | need-module need-kernel
	$(call say,MODULE,build/module/arm64/pcmemu.ko)
	$(Q)kernel=$$($(GUEST)/fetch latest-arm64) && \
		$(GUEST)/build-module "$$kernel/build" build/module/arm64 $(STRICT_KBUILD)

shell: module-$(GUEST_KERNEL) tools | need-shell
	$(Q)$(GUEST)/run --kernel $(GUEST_KERNEL) --share "$$SHARE" \
		$(if $(TIMEOUT),--timeout $(TIMEOUT)) $(if $(MEMORY),--memory $(MEMORY)) \
		$(if $(CMD),-- bash -c "$$CMD")

demo: module-$(GUEST_KERNEL) tools | need-demo
	$(call say,BOOT,the guest)
	$(Q)$(GUEST)/run --kernel $(GUEST_KERNEL) --timeout 600 -- $(GUEST)/demo
