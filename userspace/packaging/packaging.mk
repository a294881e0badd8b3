# SPDX-License-Identifier: GPL-2.0
# What "make install" adds to the programs and headers, and the Debian packages.

PACKAGING := userspace/packaging
VERSION := $(shell sed -n 's/.* PCMEMU_VERSION "\(.*\)"/\1/p' module/uapi/pcmemu_version.h)
DOCDIR ?= $(PREFIX)/share/doc/pcmemu
UDEVDIR ?= $(PREFIX)/lib/udev
MAN_PAGES := build/man/pcmctl.1 build/man/pcmemu-wear-out.1

# $(call install_data,FOLDER,FILES)
install_data = $(Q)install -D -m 644 -t '$(DESTDIR)$(1)' $(2)

.PHONY: install-data deb test-packages

build/man/pcmctl.1: build/pcmctl
build/man/pcmemu-wear-out.1: benchmarks/fio/wear-out $(wildcard benchmarks/fio/*.fio)
$(MAN_PAGES): build/man/%.1: $(PACKAGING)/write-man $(PACKAGING)/man.awk
	$(call say,MAN,$@)
	@mkdir -p $(@D)
	$(Q)$(PACKAGING)/write-man $* $(VERSION) >$@

# $(call pkg_config_file,PREFIX,LIBDIR)
define pkg_config_file
prefix=$(1)
libdir=$(2)
includedir=$${prefix}/include

Name: pcmemu
Description: Makes and inspects disks that wear out like phase-change memory
Version: $(VERSION)
Cflags: -I$${includedir}
Libs: -L$${libdir} -lpcmemu
endef

# With build/ in PATH and PKG_CONFIG_PATH, a checkout serves as an installation does.
tools: build/pcmemu.pc build/pcmemu-wear-out

build/pcmemu-wear-out:
	$(Q)mkdir -p $(@D) && ln -sf ../benchmarks/fio/wear-out $@

# The checkout may have moved since the last run.
build/pcmemu.pc: export PKG_CONFIG_FILE := \
	$(call pkg_config_file,$(CURDIR)/build/prefix,$${prefix}/..)
build/pcmemu.pc: FORCE | build/prefix
	$(Q)printenv PKG_CONFIG_FILE | cmp -s - $@ || printenv PKG_CONFIG_FILE >$@

install-tools: install-data

# It names PREFIX, which may differ from one run to the next, so it is written in place.
install-data: export PKG_CONFIG_FILE := \
	$(call pkg_config_file,$(PREFIX),$(patsubst $(PREFIX)/%,$${prefix}/%,$(LIBDIR)))
install-data: $(MAN_PAGES)
	$(call say,INSTALL,$(PREFIX)/share)
	$(Q)printenv PKG_CONFIG_FILE | \
		install -D -m 644 /dev/stdin '$(DESTDIR)$(LIBDIR)/pkgconfig/pcmemu.pc'
	$(call install_data,$(PREFIX)/share/man/man1,$(MAN_PAGES))
	$(Q)install -D -m 644 $(PACKAGING)/completion.sh \
		'$(DESTDIR)$(PREFIX)/share/bash-completion/completions/pcmctl'
	$(call install_data,$(UDEVDIR)/rules.d,$(PACKAGING)/60-pcmemu.rules)
	$(call install_data,$(PREFIX)/share/pcmemu/examples,userspace/examples/*.c)
	$(Q)install -v -D -t '$(DESTDIR)$(PREFIX)/share/pcmemu/policies' userspace/examples/policies/*.py
	$(call install_data,$(PREFIX)/share/pcmemu/fio,benchmarks/fio/*.fio)
	$(Q)install -t '$(DESTDIR)$(PREFIX)/share/pcmemu/fio' benchmarks/fio/wear-out
	$(Q)mkdir -p '$(DESTDIR)$(PREFIX)/bin'
	$(Q)ln -sf ../share/pcmemu/fio/wear-out '$(DESTDIR)$(PREFIX)/bin/pcmemu-wear-out'
	$(Q)find Documentation -type f ! -name '*.py*' ! -name '*.mk' -printf '%P\0' | \
		xargs -0 -I{} install -D -m 644 Documentation/{} '$(DESTDIR)$(DOCDIR)'/{}

NEEDS_deb := tools deb
deb: | need-tools need-deb
	$(call say,DEB,pcmemu $(VERSION))
	$(Q)$(PACKAGING)/build-deb $(VERSION)

NEEDS_test-packages := $(NEEDS_GUEST) deb test wear-out test-packages
test-packages: deb | $(KSELFTEST) need-test need-test-packages
	$(Q)KERNEL=$(GUEST_KERNEL) VERSION=$(VERSION) $(HARNESS)/record $(LOGS)/packages.ktap \
		$(HARNESS)/run selftests/packages/packages.sh
	$(Q)$(HARNESS)/summarize $(LOGS)/packages.ktap

# The test runs make itself, and should find nothing left to build.
ifneq ($(filter %/install.sh.ktap,$(TOOLS_LOGS)),)
$(LOGS)/tools/install.sh.ktap: $(MAN_PAGES)
endif
