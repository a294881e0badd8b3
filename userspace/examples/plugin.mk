# SPDX-License-Identifier: GPL-2.0
# What plug-ins are built against, and the example for a guest kernel.

PLUGIN_GOALS := $(KERNEL_NAMES:%=plugin-%)

.PHONY: install-headers $(PLUGIN_GOALS)

install-tools: install-headers

# $(call copy_headers,FOLDER)
copy_headers = mkdir -p $(1) && { (cd module && find core uapi -name '*.h' | \
	xargs -I{} install -D -m 644 {} $(1)/{}) && \
	install -D -m 644 -t $(1)/standin userspace/kernel/include/standin/*.h; }

install-headers:
	$(call say,INSTALL,$(PREFIX)/include/pcmemu)
	$(Q)to=$$(realpath -m '$(DESTDIR)$(PREFIX)/include/pcmemu') && $(call copy_headers,"$$to")
	$(Q)install -D -m 644 -t '$(DESTDIR)$(PREFIX)/share/pcmemu/plugin' \
		$(addprefix userspace/examples/plugin/,Makefile Kbuild pcm_example.c pcm_wander.c)

# Away from the checkout, as a user would build it.
$(PLUGIN_GOALS): plugin-%: module-%
	$(call say,MODULE,build/module/$*/pcm_example.ko)
	$(Q)kernel=$$($(GUEST)/fetch $*) && work=$$(mktemp -d) && trap 'rm -rf "$$work"' EXIT && \
		$(call copy_headers,"$$work/include") && cp userspace/examples/plugin/* "$$work" && \
		cp build/module/$*/Module.symvers "$$work/pcmemu.symvers" && \
		MAKEFLAGS= make -s -C "$$work" module KDIR="$$kernel/build" HEADERS="$$work/include" \
			SYMVERS="$$work/pcmemu.symvers" $(call kbuild_for,$*) && \
		cp "$$work"/*.ko build/module/$*
