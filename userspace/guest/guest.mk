# SPDX-License-Identifier: GPL-2.0
# The QEMU guest: its modules, a shell in it, and the demo.

GUEST := userspace/guest
KERNELS := 6.1 6.12
GUEST_KERNEL := $(or $(KERNEL),6.12)

ifneq ($(filter-out $(KERNELS) debug,$(KERNEL)),)
$(error there is no guest kernel '$(KERNEL)'; choose from: $(KERNELS) debug)
endif

# These reach the shell through the environment, as the text that was typed.
override CMD := $(value CMD)
override SHARE := $(or $(value SHARE),build/share)
export CMD SHARE

# Debug information and BTF would double the time of a build.
GUEST_KBUILD := W=1 KCFLAGS='-Werror -g0' CONFIG_DEBUG_INFO_BTF_MODULES=

NEEDS_GUEST := tools module kernel guest
NEEDS_shell := $(NEEDS_GUEST) shell
NEEDS_demo := $(NEEDS_GUEST) demo

.PHONY: $(KERNELS:%=module-%) module-debug shell demo

$(KERNELS:%=module-%) module-debug: module-%: | need-module need-kernel
	$(call say,MODULE,build/module/$*/pcmemu.ko)
	$(Q)kernel=$$($(GUEST)/fetch $*) && \
		$(GUEST)/build-module "$$kernel/build" build/module/$* $(GUEST_KBUILD)

shell: module-$(GUEST_KERNEL) tools | need-shell
	$(Q)$(GUEST)/run --kernel $(GUEST_KERNEL) --share "$$SHARE" \
		$(if $(TIMEOUT),--timeout $(TIMEOUT)) $(if $(MEMORY),--memory $(MEMORY)) \
		$(if $(CMD),-- bash -c "$$CMD")

demo: module-$(GUEST_KERNEL) tools | need-demo
	$(call say,BOOT,Linux $(GUEST_KERNEL))
	$(Q)$(GUEST)/run --kernel $(GUEST_KERNEL) --timeout 600 -- $(GUEST)/demo
