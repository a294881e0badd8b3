#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Encoders, multi-level cells and drift on a live disk.

# shellcheck source=selftests/device/lib.sh
. "$PCMEMU_TOP/selftests/device/lib.sh"

ext4_survives() {
	local disk before retired round

	disk=$(pcmctl create size=4M spare=200% endurance=12 cov=0.25 "$@")
	mkfs.ext4 -q -b 4096 -O ^has_journal "$disk"
	mount -t ext4 "$disk" $MNT
	before=$(counter "$disk" pages_retired)
	for ((round = 0, retired = 0; round < 8 && retired < 16; round++)); do
		fio_verify --directory=$MNT --size=64k --bs=8k --loops=12 --fsync=7
		retired=$(($(counter "$disk" pages_retired) - before))
	done
	say "$*: fio retired $retired pages in $round rounds"
	expect "pages retired under fio" $retired -ge 16
	ext4_is_intact "$disk"
}

ext4_survives_on_three_levels() {
	ext4_survives cell=3lc scheme=bch:6,invert=separate
}

ext4_survives_under_cafo() {
	ext4_survives encode=cafo:16x16,cost=1:2 reset_wear=2
}

faults_follow_the_kind_of_cell() {
	local disk

	disk=$(pcmctl create size=64K cov=0.1 cell=3lc)
	head -c 4096 /dev/urandom >page
	write_page "$disk" 0 page
	pcmctl inject "$disk" --page 0 --cell 21887 --value 2
	pcmctl inject "$disk" --page 0 --random 20
	refuses pcmctl inject "$disk" --page 0 --cell 21888 2>reason
	grep -F '0 to 21887' reason
	refuses pcmctl inject "$disk" --dry-run --page 0 --cell 21888
	refuses pcmctl inject "$disk" --page 0 --cell 0 --value 3 2>reason
	grep -F '0 to 2' reason
	pcmctl age "$disk" --writes 1e6
	read_page "$disk" 0 back
	cmp page back
}

drift_follows_the_clock() {
	local disk copy

	disk=$(pcmctl create size=64K cov=0.1 cell=4lc scheme=bch:6 drift=reserved:3)
	head -c 4096 /dev/urandom >page
	write_page "$disk" 0 page
	expect clock "$(pcmctl clock "$disk" --advance 30m)" -eq 1800
	read_page "$disk" 0 back
	cmp page back
	refuses tee "/sys/block/${disk##*/}/pcm/clock" <<<1799

	pcmctl clock "$disk" --advance 30D
	refuses read_page "$disk" 0 back
	expect_counter "$disk" read_errors -ge 1

	# Injection rewrites the page. A snapshot must still know that its data is wrong.
	pcmctl inject "$disk" --page 0 --cell 0
	pcmctl save "$disk" image
	copy=$(pcmctl restore image)
	expect_counter "$copy" clock -eq $((1800 + 30 * 86400))
	refuses read_page "$copy" 0 back
	write_page "$copy" 0 page
	read_page "$copy" 0 back
	cmp page back
}

run_cases ext4_survives_on_three_levels ext4_survives_under_cafo faults_follow_the_kind_of_cell \
	drift_follows_the_clock
