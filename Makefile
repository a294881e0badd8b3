# SPDX-License-Identifier: GPL-2.0
# Entry points. The rules live in *.mk files beside what they build; all output goes to build/.

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib

MAKEFLAGS += --no-builtin-rules --no-print-directory
MAKEFLAGS += $(if $(filter clean,$(MAKECMDGOALS)),,-j$(shell nproc))
.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
.PHONY: all install clean help

# V=1 shows the commands. Progress goes to stderr, leaving stdout to "make shell CMD=...".
Q := $(if $(filter 1,$(V)),,@)
say = @printf '  %-7s %s\n' '$(1)' '$(2)' >&2

# An order-only prerequisite "need-PURPOSE" gets that purpose's packages.
need-%: goal-packages
	$(Q)userspace/guest/need-packages $*

# NEEDS_GOAL lists a goal's purposes, so that all it lacks is installed or named in one go.
goal-packages:
	$(Q)userspace/guest/need-packages $(foreach goal,$(MAKECMDGOALS),$(NEEDS_$(goal)))

.PHONY: FORCE goal-packages
FORCE:

include module/module.mk
include userspace/userspace.mk
include userspace/examples/examples.mk
include userspace/guest/guest.mk
include userspace/examples/plugin.mk
-include selftests/selftests.mk
-include selftests/torture/torture.mk
-include selftests/fuzz/fuzz.mk
-include benchmarks/speed/speed.mk
-include benchmarks/fio/fio.mk
-include selftests/lint/lint.mk
-include benchmarks/simulator.mk
-include benchmarks/traces/traces.mk
include benchmarks/filesystems/study.mk
include userspace/packaging/packaging.mk
include Documentation/docs.mk

all: module tools

install: install-module install-tools

clean:
	rm -rf build

help:
	@echo 'make           the module for the running kernel (or KDIR=) and the tools'
	@echo 'make tools     build/pcmctl and libpcmemu; needs no kernel headers'
	@echo 'make install   install both; honours PREFIX and DESTDIR'
	@echo 'make deb       the Debian packages pcmemu-dkms and pcmemu-tools'
	@echo 'make docs      the manual, as HTML'
	@echo 'make demo      wear a disk out under ext4, in a QEMU guest'
	@echo 'make shell     a root shell in the guest; CMD=, SHARE=FOLDER'
	@echo '               both take KERNEL=6.1|6.12|latest|installed|PATH and ACCEL=kvm|tcg'
	@echo 'make test      test-core, test-tools and test-device; TESTS=, KERNEL='
	@echo 'make test-debug the device tests under KASAN, lockdep and kmemleak; TESTS='
	@echo 'make test-latest the device tests on the newest kernel, and a build for arm64'
	@echo 'make fuzz      fuzz every parser; TARGETS=, SECONDS_EACH='
	@echo 'make torture   random operations on random disks; OPERATIONS=1e8, SEED='
	@echo 'make figures   rerun the published experiments; FIGURES='
	@echo 'make comparison every scheme and policy on the same chips; COMPARISON=--help'
	@echo 'make bench-sim time the simulator; CASES='
	@echo 'make bench-traces time the reading of 100 million rows; ROWS='
	@echo 'make bench     speed and memory against brd, in the guest; ARGS=--help'
	@echo 'make bench-wear the time that fio takes to wear a disk out, beside brd; DISKS=, ARGS='
	@echo 'make study     the years that ext4, XFS, Btrfs and F2FS last; records in the guest'
	@echo 'make agreement fast-forward under a workload against real writes; AGREEMENT=--help'
	@echo 'make prediction the same for ext4 and Btrfs, really worn out in the guest'
	@echo 'make lint      style and static checks; FILES='
	@echo 'make format    format the C sources; FILES='
	@echo 'make clean     remove build/'
