#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The guest's half of "make demo".

# shellcheck source=selftests/device/lib.sh
. "$PCMEMU_TOP/selftests/device/lib.sh"

proves_the_files_intact_on_a_copy() {
	"$PCMEMU_TOP/userspace/guest/demo" | tee output
	grep -qE '^All [1-9][0-9]+ files are intact' output
	# A mount that skips the journal would have left this flag set.
	dumpe2fs -h /run/demo.img >superblock
	refuses grep needs_recovery superblock
	rm /run/demo.img
}

run_cases proves_the_files_intact_on_a_copy
