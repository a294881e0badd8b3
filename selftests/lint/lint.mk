# SPDX-License-Identifier: GPL-2.0
# make lint and make format, on FILES or on the whole tree.

LINT := selftests/lint/check
LINTERS := checkpatch clang-format shellcheck python text layout

.PHONY: lint format lint-sparse $(LINTERS:%=lint-%)

lint: $(LINTERS:%=lint-%) $(if $(FILES),$(if $(filter module% Kbuild,$(FILES)),lint-sparse),lint-sparse)

$(LINTERS:%=lint-%): lint-%: | need-lint
	$(call say,LINT,$*)
	$(Q)$(LINT) $* $(FILES)

lint-sparse: | need-lint need-module need-kernel
	$(call say,LINT,sparse)
	$(Q)$(LINT) sparse $(GUEST_KERNEL) $(STRICT_KBUILD)

format: | need-lint
	$(Q)$(LINT) format $(FILES)
