# SPDX-License-Identifier: GPL-2.0
# One source, built for pcmctl (pcm_example.so) and for the kernel (pcm_example.ko).

PREFIX ?= $(or $(shell pkg-config --variable=prefix pcmemu 2>/dev/null),/usr/local)
RELEASE ?= $(shell uname -r)
KDIR ?= /lib/modules/$(RELEASE)/build
HEADERS ?= $(PREFIX)/include/pcmemu
# Where "make install" put it, or else DKMS.
SYMVERS ?= $(or $(firstword $(wildcard $(PREFIX)/lib/pcmemu/$(RELEASE)/Module.symvers \
	/var/lib/dkms/pcmemu/kernel-$(RELEASE)-*/module/Module.symvers)), \
	$(error pcmemu is not installed for Linux $(RELEASE); set SYMVERS to its Module.symvers))
CFLAGS ?= -O2 -g -Wall

.PHONY: all module

all: pcm_example.so module

%.so: %.c
	$(CC) $(CFLAGS) -std=gnu11 -fno-strict-aliasing -D_GNU_SOURCE -I'$(HEADERS)' -fPIC -shared \
		-o $@ $<

module:
	$(MAKE) -C '$(KDIR)' M='$(CURDIR)' PCMEMU_HEADERS='$(abspath $(HEADERS))' \
		KBUILD_EXTRA_SYMBOLS='$(abspath $(SYMVERS))' modules
