# SPDX-License-Identifier: GPL-2.0
# The module for the running kernel, or for the one whose headers are in KDIR.

KDIR ?= /lib/modules/$(shell uname -r)/build
HOST_MODULE := build/module/host

.PHONY: module install-module

module: | need-module
	$(call say,MODULE,$(HOST_MODULE)/pcmemu.ko)
	$(Q)userspace/guest/build-module '$(KDIR)' $(HOST_MODULE)

# The release comes from the module itself, since KDIR may not be the running kernel's.
install-module: module
	$(Q)set -e; PATH=$$PATH:/usr/sbin:/sbin; \
	release=$$(modinfo -F vermagic $(HOST_MODULE)/pcmemu.ko); release=$${release%% *}; \
	install -v -D -m 644 -t '$(DESTDIR)'/lib/modules/$$release/updates $(HOST_MODULE)/pcmemu.ko; \
	install -v -D -m 644 -t '$(DESTDIR)$(PREFIX)'/lib/pcmemu/$$release $(HOST_MODULE)/Module.symvers; \
	$(if $(DESTDIR),,depmod $$release)
