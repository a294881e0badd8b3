#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Recording a live disk, and ageing one under a workload.

# shellcheck source=selftests/device/lib.sh
. "$PCMEMU_TOP/selftests/device/lib.sh"

a_recording_sees_real_flips() {
	local disk

	disk=$(pcmctl create size=1M level=start-gap,interval=3 encode=fnw:8)
	# Two pages that differ in one bit.
	{ printf a && head -c 4095 /dev/zero && printf c && head -c 4095 /dev/zero; } >pair
	dd if=pair of="$disk" bs=4096 skip=1 seek=7 oflag=direct status=none
	# shellcheck disable=SC2016 # for the inner shell
	pcmctl profile "$disk" -o saved --json -- sh -ec 'for skip in 0 1 0 1; do
		dd if=pair of="$0" bs=4096 skip=$skip count=1 seek=7 oflag=direct status=none; done
		! pcmctl profile "$0" -o second -- true 2>busy' "$disk" >summary.json
	holds '.size == 1048576 and .page_writes == 4 and .rate > 0 and .too_short and
		(.flipped_share * 32768 - 1 | fabs) < 1e-3 and .hottest_pages[0].page == 7 and
		.hottest_pages[0].hottest_bit_flips >= 3' <summary.json
	grep 'recorded already' busy
	refuses pcmctl profile "$disk" -o empty -- true
	[[ ! -e empty ]]
}

# ageing_keeps_the_files SETTING...
ageing_keeps_the_files() {
	local disk

	disk=$(make_small ext4 spare=64 "$@")
	mount -t ext4 "$disk" $MNT
	head -c 1M /dev/urandom >$MNT/verify.0
	head -c 8K /dev/urandom >$MNT/hot
	pcmctl profile "$disk" -o saved -- sh -ec "for _ in 1 2 3 4 5 6 7 8; do
		dd if=/dev/urandom of=$MNT/hot bs=8K count=1 oflag=direct conv=notrunc status=none; done"

	# At a megabyte a second each of the two hot pages wears out a physical one in weeks.
	pcmctl age "$disk" --workload saved --rate 1M/s --years 0.5 --json | tee aged.json
	holds '(.aged_years - 0.5 | fabs) < 1e-6 and .worn_out == false and
		(.pages_retired + .pages_grouped + .pages_waiting | . >= 10 and . <= 100)' <aged.json
	head -c 64K /dev/urandom >$MNT/verify.1
	ext4_is_intact "$disk"
}

ageing_is_the_life_that_sim_foretells() {
	local chip=(size=128K spare=4 level=start-gap) disk

	awk 'BEGIN { print "fio version 2 iolog"
		for (i = 0; i < 64; i++) print "a write", i % 2 ? 0 : i * 2048, 4096 }' >trace
	pcmctl sim --workload trace "${chip[@]}" --json >sim.json
	disk=$(pcmctl create "${chip[@]}")
	head -c 128K /dev/urandom | tee data >"$disk"
	pcmctl age "$disk" --workload trace --until 100% --json |
		holds ".worn_out and (.aged_bytes / $(jq .bytes_to_worn_out sim.json) - 1 | fabs) < 0.03"
	blockdev --flushbufs "$disk"
	cmp data "$disk"
}

run_cases a_recording_sees_real_flips ageing_keeps_the_files 'ageing_keeps_the_files retire=drm' \
	ageing_is_the_life_that_sim_foretells
