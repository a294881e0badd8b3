# SPDX-License-Identifier: GPL-2.0
# The torture program, as build/torture-FLAVOUR.

TORTURE_SOURCES := $(wildcard selftests/torture/*.c) selftests/core/shadow.c \
	selftests/core/support.c userspace/sim/image.c $(CORE_SOURCES)

define torture_rule
build/torture-$(1): $(call objects,$(1),$(TORTURE_SOURCES))
	$$(call link,$(1))
endef
$(foreach flavour,plain asan tsan,$(eval $(call torture_rule,$(flavour))))

ifneq ($(filter %/torture.sh.ktap,$(TOOLS_LOGS)),)
$(LOGS)/tools/torture.sh.ktap: build/torture-asan build/torture-tsan
endif

.PHONY: torture

torture: build/torture-plain
	$(Q)$< --seed $(or $(SEED),1) --operations $(or $(OPERATIONS),1e8) --longest 4000
