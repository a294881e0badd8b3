# SPDX-License-Identifier: GPL-2.0
# The example programs, built as a user's would be, against the headers as they are installed.

EXAMPLE_PROGRAMS := $(patsubst userspace/%.c,build/%,$(wildcard userspace/examples/*.c))

# The headers and the example plug-in, linked to where they would be under PREFIX.
build/prefix:
	$(Q)mkdir -p $@/include/pcmemu $@/share
	$(Q)ln -sfr -t $@/include/pcmemu module/core module/uapi userspace/lib/pcmemu.h \
		userspace/kernel/include/standin
	$(Q)ln -sfnr userspace/examples $@/share/pcmemu

$(EXAMPLE_PROGRAMS): build/%: userspace/%.c build/libpcmemu.a | build/prefix
	$(call say,CC,$@)
	@mkdir -p $(@D)
	$(Q)$(CC) -Wall -Wextra $(WERROR) -Ibuild/prefix/include $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) \
		-o $@ $^

tools: $(EXAMPLE_PROGRAMS)
