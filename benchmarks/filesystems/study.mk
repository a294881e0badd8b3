# SPDX-License-Identifier: GPL-2.0
# The filesystem study, which leaves its picture in build/study, and the check of its method.

.PHONY: study prediction

NEEDS_study := $(NEEDS_GUEST) study
study: module-$(GUEST_KERNEL) tools | need-study
	$(Q)/usr/bin/python3 -B -m benchmarks.filesystems --kernel $(GUEST_KERNEL) $(STUDY)

NEEDS_prediction := $(NEEDS_study)
prediction: module-$(GUEST_KERNEL) tools | need-study
	$(Q)$(GUEST)/run --kernel $(GUEST_KERNEL) --timeout 7200 --share build/prediction -- \
		/usr/bin/python3 -B -m benchmarks.filesystems.prediction
