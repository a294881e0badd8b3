#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# fio reads back what it wrote, from several jobs at once, while cells fail.

# shellcheck source=selftests/device/lib.sh
. "$PCMEMU_TOP/selftests/device/lib.sh"

verifies_while_cells_fail() {
	local sector=$1 disk

	disk=$(pcmctl create size=16M spare=100% block_size="$sector" endurance=16 cov=0.2)
	# With 512-byte sectors, neighbouring jobs share a page.
	fio_verify --filename="$disk" --numjobs=4 --ioengine=libaio --iodepth=8 --loops=16 \
		--size=$((256 * 1024 + sector)) --offset_increment=$((256 * 1024 + sector)) \
		--bsrange="$sector-32k"
	say "$(counter "$disk" stuck_cells) cells stuck, $(counter "$disk" pages_retired) pages retired"
	expect_counter "$disk" stuck_cells -ge 1000
	expect_counter "$disk" pages_retired -ge 100
	expect_counter "$disk" write_errors -eq 0
	expect_counter "$disk" state = degraded
}

run_cases "verifies_while_cells_fail "{512,4096}
