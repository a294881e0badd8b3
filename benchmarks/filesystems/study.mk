# SPDX-License-Identifier: GPL-2.0
# The filesystem study. It leaves its tables and its picture in build/study.

.PHONY: study

NEEDS_study := $(NEEDS_GUEST) study
study: module-$(GUEST_KERNEL) tools | need-study
	$(Q)/usr/bin/python3 -B -m benchmarks.filesystems --kernel $(GUEST_KERNEL) $(STUDY)
