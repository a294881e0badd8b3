# SPDX-License-Identifier: GPL-2.0
# The example programs, built as a user's would be, against the headers as they are installed.

EXAMPLE_PROGRAMS := $(patsubst userspace/%.c,build/%,$(wildcard userspace/examples/*.c))

build/include/pcmemu:
	$(Q)mkdir -p $(@D) && ln -sfn ../../userspace/lib $@

$(EXAMPLE_PROGRAMS): build/%: userspace/%.c build/libpcmemu.a | build/include/pcmemu
	$(call say,CC,$@)
	@mkdir -p $(@D)
	$(Q)$(CC) -Wall -Wextra $(WERROR) -Ibuild/include -Imodule $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) \
		-o $@ $^

tools: $(EXAMPLE_PROGRAMS)
