#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# pcmctl pages, and with it the levellers and dds on the kernel's disk.

# shellcheck source=selftests/device/lib.sh
. "$PCMEMU_TOP/selftests/device/lib.sh"

pages_show_a_suspect_page_and_its_spare() {
	local disk

	disk=$(pcmctl create size=8K spare=1 cov=0 scheme=none retire=dds:temp)
	pcmctl inject "$disk" --page 1 --cell 0 --value 0
	printf '\1' >odd
	truncate -s 4096 odd
	write_page "$disk" 1 odd
	pcmctl pages "$disk" --flips --csv | diff - <(printf '%s\n' \
		page,state,slot,logical_page,stuck_cells,writes,partners,flips,hottest_cell,hottest_flips \
		0,normal,,,0,0,,0,,0 1,suspect,,,1,1,,0,,0 2,normal,1,1,0,1,,1,0,1)
	pcmctl pages "$disk" | grep '^ *1  *suspect  *1  *1'
	pcmctl pages "$disk" --cells 1 --csv >cells.csv
	expect cells "$(wc -l <cells.csv)" -eq 32769
	expect stuck "$(grep ',1$' cells.csv)" = 0,0,0,1
	pcmctl pages "$disk" --cells 3 2>error && fail "listed a page that does not exist"
	grep 'allowed: 0 to 2' error
}

a_pair_names_each_other() {
	local disk

	disk=$(pcmctl create size=8K spare=0 cov=0 scheme=none retire=drm)
	head -c 4096 /dev/zero >zeros
	pcmctl inject "$disk" --page 0 --cell 0 --value 1
	pcmctl inject "$disk" --page 1 --cell 800 --value 1
	write_page "$disk" 0 zeros
	expect partners "$(pcmctl pages "$disk" --json | jq -c 'map(.partners)')" = '[[1],[0]]'
}

levelled_pages_add_up_to_the_counters() {
	local disk level

	head -c 256K /dev/urandom >data
	for level in start-gap security-refresh; do
		disk=$(pcmctl create size=256K spare=1100 level=$level,interval=1)
		dd if=data of="$disk" bs=64K oflag=direct status=none
		cmp data "$disk"
		expect_counter "$disk" level_moves -gt 0
		pcmctl pages "$disk" --flips --json | jq -e "length == $(counter "$disk" pages_total) and
			(map(.flips) | add) == $(counter "$disk" cell_flips) and
			(map(.logical_page | values) | sort) == [range(64)]"
	done
}

run_cases pages_show_a_suspect_page_and_its_spare a_pair_names_each_other \
	levelled_pages_add_up_to_the_counters
