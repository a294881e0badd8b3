# SPDX-License-Identifier: GPL-2.0
# make docs: the manual as HTML. Any warning fails it.

.PHONY: docs

# -E reads every page again: a cached one would not repeat its warnings.
docs: | need-docs
	$(call say,SPHINX,build/docs/index.html)
	$(Q)source=$$($(GUEST)/fetch source) && KERNEL_DOC=$$source/scripts/kernel-doc \
		/usr/bin/sphinx-build -q -E -W --keep-going -D version=$(VERSION) -D release=$(VERSION) \
		-d build/doctrees Documentation build/docs

lint: $(if $(FILES),$(if $(filter Documentation%,$(FILES)),docs),docs)
