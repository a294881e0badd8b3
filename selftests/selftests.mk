# SPDX-License-Identifier: GPL-2.0
# make test: every *_test.c and every *.sh but lib.sh in core/, tools/ and device/, at any depth.

HARNESS := selftests/harness
LOGS := build/test-logs

# $(call files_in,SUITE,PATTERN)
files_in = $(sort $(if $(wildcard selftests/$(1)),$(shell find selftests/$(1) -name '$(2)')))
# A test is known as SUITE/FILE, in whichever folder of its suite it lies.
test_name = $(word 2,$(subst /, ,$(1)))/$(notdir $(1:.c=))
# $(call program_of,SOURCE): a script is its own.
program_of = $(if $(filter %.c,$(1)),build/selftests/$(call test_name,$(1)),$(1))

# TESTS= keeps the tests whose program or source has one of its words in its path.
is_selected = $(if $(TESTS),$(strip $(foreach word,$(TESTS),$(findstring $(word),$(1) \
	$(call program_of,$(1)) selftests/$(call test_name,$(1))))),yes)
test_sources = $(call files_in,$(1),*_test.c) $(filter-out %/lib.sh,$(call files_in,$(1),*.sh))
c_tests = $(foreach source,$(call files_in,$(1),*_test.c),$(call program_of,$(source)))
c_helpers = $(filter-out %_test.c,$(wildcard selftests/$(1)/*.c))
tests_in = $(strip $(foreach source,$(call test_sources,$(1)),$(if \
	$(call is_selected,$(source)),$(call program_of,$(source)))))
host_logs = $(patsubst %,$(LOGS)/$(1)/%.ktap,$(notdir $(call tests_in,$(1))))

scripts = $(foreach name,$(1),%/$(name).sh)

DEVICE_TESTS := $(call tests_in,device)
# With no KVM these take a quarter of an hour, so a plain "make test" leaves them to test-device.
SLOW_DEVICE_TESTS := %/long_test $(call scripts,age latency lib_bch lines loops mem_limit \
	multilevel pages policies races rescue schemes stress tutorials workbench writeback)
ifeq ($(MAKECMDGOALS)$(TESTS)$(GUEST_KERNEL),testdefault)
DEVICE_TESTS := $(filter-out $(SLOW_DEVICE_TESTS),$(DEVICE_TESTS))
endif
# The debug kernel lacks lib/bch, has tests of its own, and is this many times slower.
ifeq ($(KERNEL),debug)
DEVICE_TESTS := $(filter-out %/lib_bch.sh,$(DEVICE_TESTS)) $(call tests_in,debug)
SLOWDOWN ?= 10
endif
SLOWDOWN ?= 1
TEST_KERNELS := $(or $(filter-out default,$(GUEST_KERNEL)),$(KERNELS))
# Asking apt may take the network, so only the goals that boot these kernels do.
ifeq ($(GUEST_KERNEL),default)
ifneq ($(and $(DEVICE_TESTS),$(filter test test-device,$(MAKECMDGOALS))),)
TEST_KERNELS := $(or $(shell $(GUEST)/choose-kernel --among $(KERNELS)),$(error found no kernel))
endif
endif
# To save time, a run of everything gives these to one kernel each. Both get the rest.
ifeq ($(TEST_KERNELS)$(TESTS),$(KERNELS))
LEFT_TO_OTHER_6.1 := $(call scripts,demo filesystems lib_bch lifecycle lines loops pages pcmctl \
	plugin races schemes stress tutorials workload writeback)
LEFT_TO_OTHER_6.12 := %/long_test $(call scripts,abi age attach badblocks block_tools external \
	faults latency mem_limit multilevel policies rescue snapshots udev verify weak workbench)
endif
DEVICE_LOGS := $(if $(DEVICE_TESTS),$(TEST_KERNELS:%=$(LOGS)/device-%.ktap))
CORE_LOGS := $(call host_logs,core)
TOOLS_LOGS := $(call host_logs,tools)

# For one boot, which runs all the device tests. Each program has its own limit in "settings".
GUEST_TIMEOUT ?= $(shell echo $$((2400 * $(SLOWDOWN))))

# Copied, not linked, because the guest may not see the cache.
KSELFTEST := build/kselftest/kselftest.h
$(KSELFTEST):
	$(Q)source=$$($(GUEST)/fetch source) && mkdir -p $(@D) && cp -r "$$source"/selftests/* $(@D)

TEST_OBJECTS := $(foreach flavour,$(FLAVOURS),$(call objects,$(flavour),$(call find_c,selftests)))
$(TEST_OBJECTS): OBJECT_CFLAGS = -isystem build/kselftest -Iselftests -iquote selftests/core
$(TEST_OBJECTS): | $(KSELFTEST)

# $(call test_objects,FLAVOUR,SUITE) gives each program of the suite its own object.
test_objects = $(foreach source,$(call files_in,$(2),*_test.c),$(eval \
	$(call program_of,$(source)): $(call objects,$(1),$(source))))
$(call test_objects,asan,core)
$(call test_objects,plain,device)
$(call test_objects,plain,debug)

$(call c_tests,core): $(call objects,asan,$(call c_helpers,core) \
		$(HARNESS)/leaks.c $(SIM_SOURCES) $(CORE_SOURCES))
	$(call link,asan,-Xlinker --wrap=_exit)

# These have the core too, to compare the kernel's with it.
$(call c_tests,device) $(call c_tests,debug): \
		$(call objects,plain,$(call c_helpers,device) $(HARNESS)/slowdown.c \
		userspace/sim/image.c $(CORE_SOURCES)) build/libpcmemu.a
	$(call link,plain,-Xlinker --wrap=alarm)

# With no C library it needs no 32-bit packages. The kernel's headers serve both sizes.
build/selftests/device/caller32: selftests/device/compat/caller32.c selftests/abi/layout.h \
		$(wildcard module/uapi/*.h) module/driver/ioctl/ioctl_list.h | need-compiler
	$(call say,CC,$@)
	@mkdir -p $(@D)
	$(Q)$(CC) -m32 -O1 -Wall $(WERROR) -ffreestanding -nostdlib -static -fno-pie -no-pie \
		-fno-stack-protector -Imodule -Iselftests \
		-idirafter /usr/include/$$($(CC) -print-multiarch) -o $@ $<

ifneq ($(filter %/abi.sh,$(DEVICE_TESTS)),)
$(DEVICE_LOGS): build/selftests/device/caller32
endif

ifneq ($(filter %/stress.sh,$(DEVICE_TESTS)),)
$(DEVICE_LOGS): | need-stress
endif

# A log's rule succeeds whatever the tests did: the summary gives the verdict.
$(CORE_LOGS): $(LOGS)/%.ktap: build/selftests/% FORCE | $(KSELFTEST) need-test
	$(Q)$(HARNESS)/record $@ $(HARNESS)/run $<

$(TOOLS_LOGS): $(LOGS)/tools/%.ktap: tools | $(KSELFTEST) need-test
	$(Q)$(HARNESS)/record $@ $(HARNESS)/run $(call files_in,tools,$*)

$(DEVICE_LOGS): $(LOGS)/device-%.ktap: module-% \
		$(if $(filter %/plugin.sh,$(DEVICE_TESTS)),plugin-% released-plugin-%) \
		$(if $(filter %/external.sh,$(DEVICE_TESTS)),build/examples/retire-early-released) \
		tools $(DEVICE_TESTS) | $(KSELFTEST) need-test
	$(Q)$(HARNESS)/record $@ $(GUEST)/run --kernel $* --timeout $(GUEST_TIMEOUT) \
		--log $(@:.ktap=.dmesg) -- env PCMEMU_SLOWDOWN=$(SLOWDOWN) $(HARNESS)/run \
		$(filter-out $(LEFT_TO_OTHER_$*),$(DEVICE_TESTS))

# Only the stock kernels have the lib/bch that this module links with.
.PHONY: $(KERNEL_NAMES:%=lib_bch-%)
$(KERNEL_NAMES:%=lib_bch-%): lib_bch-%: | need-module need-kernel
	$(call say,MODULE,build/module/$@/lib_bch.ko)
	$(Q)kernel=$$($(GUEST)/fetch $*) && TEST_MODULE=selftests/device/lib_bch \
		$(GUEST)/build-module "$$kernel/build" build/module/$@ $(call kbuild_for,$*)

ifneq ($(filter %/lib_bch.sh,$(DEVICE_TESTS)),)
$(DEVICE_LOGS): $(LOGS)/device-%.ktap: lib_bch-%
endif

NEEDS_test := $(NEEDS_GUEST) test

NEEDS_test-debug := $(NEEDS_test) debug-kernel
NEEDS_test-latest := $(NEEDS_test)

.PHONY: test test-core test-tools test-device test-debug test-latest test-slurm

test-debug: goal-packages
	$(Q)MAKEFLAGS= $(MAKE) $(MAKEOVERRIDES) test-device KERNEL=debug

test-latest: module-arm64
	$(Q)MAKEFLAGS= $(MAKE) --no-print-directory $(MAKEOVERRIDES) test-device KERNEL=latest

test-slurm: build/pcmctl | need-slurm
	$(Q)selftests/slurm/run

# The guests take longest, so they start first.
test: $(DEVICE_LOGS) $(CORE_LOGS) $(TOOLS_LOGS)
test-core: $(CORE_LOGS)
test-tools: $(TOOLS_LOGS)
test-device: $(DEVICE_LOGS)
test test-core test-tools test-device:
	$(Q)$(HARNESS)/summarize $^
