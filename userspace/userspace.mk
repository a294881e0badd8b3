# SPDX-License-Identifier: GPL-2.0
# The core built for userspace, libpcmemu and pcmctl.

find_c = $(sort $(if $(wildcard $(1)),$(shell find $(wildcard $(1)) -name '*.c')))

CORE_SOURCES := $(call find_c,module/core userspace/kernel)
SIM_SOURCES := $(call find_c,userspace/sim userspace/workload)
LIB_SOURCES := $(call find_c,userspace/lib)
PCMCTL_SOURCES := $(call find_c,userspace/pcmctl userspace/trace)

CFLAGS ?= -O2 -g
WERROR ?= -Werror
BASE_CFLAGS := -std=gnu11 -Wall -Wextra -Wno-unused-parameter -Wno-sign-compare $(WERROR) \
	-Wno-missing-field-initializers \
	-fno-strict-aliasing -pthread -D_GNU_SOURCE -Iuserspace/kernel/include -Imodule -Iuserspace
BASE_LIBS := -lm -pthread
PCMCTL_PACKAGES := json-c libarchive libzstd smartcols ncurses zlib
SONAME := libpcmemu.so.0

# A flavour is a tree of objects, build/obj/NAME/, compiled and linked with FLAGS_NAME.
FLAVOURS := plain pic asan tsan
FLAGS_plain :=
FLAGS_pic := -fPIC
FLAGS_tsan := -fsanitize=thread
FLAGS_asan := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer

# $(call objects,FLAVOUR,SOURCES)
objects = $(patsubst %.c,build/obj/$(1)/%.o,$(2))

# $(call link,FLAVOUR,MORE-ARGUMENTS), as a recipe
define link
$(call say,LD,$@)
@mkdir -p $(@D)
$(Q)$(CC) $(CFLAGS) $(FLAGS_$(1)) $(LDFLAGS) -o $@ $(filter %.o,$^) $(filter %.a,$^) $(2) $(BASE_LIBS)
endef

define flavour_rules
build/obj/$(1)/%.o: %.c userspace/userspace.mk | need-compiler
	$$(call say,CC,$$@)
	@mkdir -p $$(@D)
	$$(Q)$$(CC) $$(BASE_CFLAGS) $$(OBJECT_CFLAGS) $$(CPPFLAGS) $$(CFLAGS) $$(FLAGS_$(1)) \
		-MMD -MP -c -o $$@ $$<

$(call objects,$(1),$(PCMCTL_SOURCES)): | need-tools
$(call objects,$(1),$(PCMCTL_SOURCES)): OBJECT_CFLAGS = $$$$(pkg-config --cflags $(PCMCTL_PACKAGES))
endef
$(foreach flavour,$(FLAVOURS),$(eval $(call flavour_rules,$(flavour))))

-include $(if $(wildcard build/obj),$(shell find build/obj -name '*.d'))

.PHONY: tools install-tools

tools: build/pcmctl build/libpcmemu.a build/libpcmemu.so

build/pcmctl: $(call objects,plain,$(PCMCTL_SOURCES) $(SIM_SOURCES) $(CORE_SOURCES)) \
		build/libpcmemu.a
	$(call link,plain,-rdynamic $$(pkg-config --libs $(PCMCTL_PACKAGES)) -lcsv)

build/libpcmemu.a: $(call objects,pic,$(LIB_SOURCES))
	$(call say,AR,$@)
	$(Q)rm -f $@ && $(AR) rcs $@ $^

build/$(SONAME): $(call objects,pic,$(LIB_SOURCES))
	$(call link,pic,-shared -Xlinker -soname=$(SONAME) -Xlinker --no-undefined)

build/libpcmemu.so: build/$(SONAME)
	$(Q)ln -sf $(SONAME) $@

install-tools: tools
	$(Q)install -v -D -t '$(DESTDIR)$(PREFIX)/bin' build/pcmctl
	$(Q)install -v -D -m 644 -t '$(DESTDIR)$(LIBDIR)' build/libpcmemu.a build/$(SONAME)
	$(Q)ln -sf $(SONAME) '$(DESTDIR)$(LIBDIR)/libpcmemu.so'
	$(if $(DESTDIR),,$(Q)if [ "$$(id -u)" = 0 ]; then PATH=$$PATH:/sbin ldconfig; fi)
