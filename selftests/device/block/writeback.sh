#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Dirty pages reach the disk while the kernel is short of memory, though storing them takes more.

# shellcheck source=selftests/device/lib.sh
. "$PCMEMU_TOP/selftests/device/lib.sh"

RESERVE=/proc/sys/vm/min_free_kbytes

# total PATTERN FILE
total() {
	awk "/$1/ { sum += \$2 } END { print sum }" "$2"
}

writeback_finishes_under_pressure() {
	local disk reserve scanned

	disk=$(pcmctl create size=8M)
	cp "$(command -v busybox)" busybox
	head -c 8M /dev/urandom >data
	scanned=$(total '^pgscan_(kswapd|direct) ' /proc/vmstat)

	# A huge reserve starts reclaim at once. Filling the memory would take far longer.
	# Only a static program in /tmp runs meanwhile: any other would be evicted as it ran.
	reserve=$(<$RESERVE)
	./busybox sh -c "echo $(($(total ^MemFree: /proc/meminfo) - 64 * 1024)) >$RESERVE
		./busybox dd if=data of=$disk bs=64K conv=fsync
		status=\$?
		echo $reserve >$RESERVE
		exit \$status"

	expect 'pages scanned' "$(total '^pgscan_(kswapd|direct) ' /proc/vmstat)" -gt "$scanned"
	expect_counter "$disk" write_errors -eq 0
	./busybox cmp data "$disk"
}

run_cases writeback_finishes_under_pressure
