# SPDX-License-Identifier: GPL-2.0
# The example programs, built as a user's would be, against the headers as they are installed.

EXAMPLE_PROGRAMS := $(patsubst userspace/%.c,build/%,$(wildcard userspace/examples/*.c))

COPY_HEADERS := userspace/packaging/copy-headers

# The headers and the example plug-in, where they would be under PREFIX.
build/prefix: $(shell find module/core module/uapi userspace/kernel -name '*.h') \
		userspace/lib/pcmemu.h $(COPY_HEADERS) userspace/packaging/old-names.list
	$(Q)rm -rf $@ && mkdir -p $@/share && ln -sr userspace/examples $@/share/pcmemu
	$(Q)$(COPY_HEADERS) $@/include/pcmemu || { rm -rf $@; false; }

# The first release's example is for the tests.
build/examples/retire-early-released: selftests/abi/released/retire-early.c
$(EXAMPLE_PROGRAMS): build/%: userspace/%.c
$(EXAMPLE_PROGRAMS) build/examples/retire-early-released: build/libpcmemu.a | build/prefix
	$(call say,CC,$@)
	@mkdir -p $(@D)
	$(Q)$(CC) -Wall -Wextra $(WERROR) -Ibuild/prefix/include $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) \
		-o $@ $(filter %.c,$^) build/libpcmemu.a

tools: $(EXAMPLE_PROGRAMS)
