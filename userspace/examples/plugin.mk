# SPDX-License-Identifier: GPL-2.0
# What plug-ins are built against, and the example for a guest kernel.

PLUGIN_GOALS := $(KERNEL_NAMES:%=plugin-%)

.PHONY: install-headers $(PLUGIN_GOALS) $(PLUGIN_GOALS:%=released-%)

install-tools: install-headers

install-headers:
	$(call say,INSTALL,$(PREFIX)/include/pcmemu)
	$(Q)$(COPY_HEADERS) '$(DESTDIR)$(PREFIX)/include/pcmemu'
	$(Q)install -D -m 644 -t '$(DESTDIR)$(PREFIX)/share/pcmemu/plugin' \
		$(addprefix userspace/examples/plugin/,Makefile Kbuild pcm_example.c pcm_wander.c)

# $(call build_plugins,FOLDER,OUTPUT), as a recipe: away from the checkout, as a user would.
define build_plugins
$(call say,MODULE,$(2)/pcm_example.ko)
$(Q)kernel=$$($(GUEST)/fetch $*) && work=$$(mktemp -d) && trap 'rm -rf "$$work"' EXIT && \
	$(COPY_HEADERS) "$$work/include" && cp $(1)/* "$$work" && \
	cp build/module/$*/Module.symvers "$$work/pcmemu.symvers" && \
	MAKEFLAGS= make -s -C "$$work" module KDIR="$$kernel/build" HEADERS="$$work/include" \
		SYMVERS="$$work/pcmemu.symvers" $(call kbuild_for,$*) && \
	install -D -m 644 -t $(2) "$$work"/*.ko
endef

$(PLUGIN_GOALS): plugin-%: module-%
	$(call build_plugins,userspace/examples/plugin,build/module/$*)

$(PLUGIN_GOALS:%=released-%): released-plugin-%: module-%
	$(call build_plugins,selftests/abi/released/plugin,build/module/released-$*)
