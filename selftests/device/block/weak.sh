#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# count=weak in the kernel, beside a twin that counts every cell.

# shellcheck source=selftests/device/lib.sh
. "$PCMEMU_TOP/selftests/device/lib.sh"

# rewrite TIMES DISK...: the same random data for each.
rewrite() {
	local times=$1 disk

	shift
	for disk; do
		fio --name=rewrite --filename="$disk" --direct=1 --rw=write --bs=16k --refill_buffers \
			--scramble_buffers=0 --randrepeat=0 --randseed="$times" \
			--io_size=$((times * $(blockdev --getsize64 "$disk"))) >/dev/null
	done
}

figures() {
	pcmctl status "$1" --json | jq -c 'del(.device, .config, .memory_used)'
}

it_matches_its_twin_through_writes_ageing_and_a_snapshot() {
	local chip=(size=256K endurance=1e4) all weak

	all=$(pcmctl create "${chip[@]}")
	weak=$(pcmctl create "${chip[@]}" count=weak)
	rewrite 40 "$all" "$weak"
	expect_counter "$weak" memory_used -lt $(($(counter "$all" memory_used) - 5 * 256 * 1024))
	pcmctl save "$all" all.pcm
	pcmctl save "$weak" weak.pcm
	all=$(pcmctl restore all.pcm)
	weak=$(pcmctl restore weak.pcm)
	taskset 1 pcmctl age "$all" --until 5%
	pcmctl age "$weak" --until 5%
	pcmctl profile "$weak" -o weak.profile -- bash -c "$(declare -f rewrite); rewrite 20 $weak"
	rewrite 20 "$all"
	expect_counter "$weak" pages_retired -gt 0
	expect_counter "$weak" pages_unsure -eq 0
	expect figures "$(figures "$weak")" = "$(figures "$all")"

	pcmctl pages "$weak" --flips --json 2>stderr | holds '.[0].hottest_cell == null'
	grep 'upper bound' stderr
	pcmctl pages "$weak" --cells 0 --csv >cells 2>stderr
	grep 'left empty' stderr
	expect 'cells not counted' "$(grep -c '^[0-9]*,,' cells)" -gt 30000
	expect 'cells counted' "$(grep -cE '^[0-9]+,[0-9]{4},' cells)" -gt 100
}

it_says_when_it_is_unsure() {
	local disk

	disk=$(pcmctl create size=16K endurance=300 count=weak weak_cells=4)
	pcmctl events "$disk" --json >heard.json &
	await_listener $!
	dmesg --clear
	rewrite 100 "$disk"
	expect_counter "$disk" pages_unsure -eq 4
	expect warnings "$(dmesg | grep -c "${disk#/dev/}: count=weak is no longer sure")" -eq 1
	pcmctl status "$disk" >stdout 2>stderr
	grep 'unsure of its faults' stdout
	grep 'warning: count=weak is no longer sure' stderr
	pcmctl list | grep 'unsure of its faults'
	pcmctl destroy "$disk"
	wait
	holds 'map(select(.type == "unsure").page) | sort == [0, 1, 2, 3]' --slurp <heard.json
}

run_cases it_matches_its_twin_through_writes_ageing_and_a_snapshot it_says_when_it_is_unsure
