# SPDX-License-Identifier: GPL-2.0
# What plug-ins are built against, and the example for a guest kernel.

COPY_HEADERS := userspace/packaging/copy-headers
PLUGIN_GOALS := $(KERNEL_NAMES:%=plugin-%)

.PHONY: install-headers $(PLUGIN_GOALS)

install-tools: install-headers

install-headers:
	$(call say,INSTALL,$(PREFIX)/include/pcmemu)
	$(Q)$(COPY_HEADERS) '$(DESTDIR)$(PREFIX)/include/pcmemu'
	$(Q)install -D -m 644 -t '$(DESTDIR)$(PREFIX)/share/pcmemu/plugin' \
		$(addprefix userspace/examples/plugin/,Makefile Kbuild pcm_example.c pcm_wander.c)

# Away from the checkout, as a user would build it.
$(PLUGIN_GOALS): plugin-%: module-%
	$(call say,MODULE,build/module/$*/pcm_example.ko)
	$(Q)kernel=$$($(GUEST)/fetch $*) && work=$$(mktemp -d) && trap 'rm -rf "$$work"' EXIT && \
		$(COPY_HEADERS) "$$work/include" && cp userspace/examples/plugin/* "$$work" && \
		cp build/module/$*/Module.symvers "$$work/pcmemu.symvers" && \
		MAKEFLAGS= make -s -C "$$work" module KDIR="$$kernel/build" HEADERS="$$work/include" \
			SYMVERS="$$work/pcmemu.symvers" $(call kbuild_for,$*) && \
		cp "$$work"/*.ko build/module/$*
