#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# watch, a report of a live disk, and benchmarks/fio/wear-out.

# shellcheck source=selftests/device/lib.sh
. "$PCMEMU_TOP/selftests/device/lib.sh"

# last_value FILE COLUMN
last_value() {
	awk -F, -v name="$2" 'NR == 1 { while ($++i != name && i <= NF); } END { print $i }' "$1"
}

watch_and_report_show_a_live_disk() {
	local disk watcher

	disk=$(pcmctl create size=1M cov=0.1)
	pcmctl watch "$disk" --interval 0.1 >log.csv &
	watcher=$!
	until [[ -s log.csv ]]; do
		kill -0 $watcher
		sleep 0.05
	done
	# Each injection rewrites its page, so the hottest needs more writes than that.
	for _ in {1..19}; do
		write_page "$disk" 3 /dev/urandom
	done
	write_page "$disk" 9 /dev/urandom
	printf '9,%s\n' {0..6} | pcmctl inject "$disk" --map -
	pcmctl inject "$disk" --page 3 --cell 100
	kill $watcher
	wait $watcher
	expect 'logged bytes' "$(last_value log.csv bytes_written)" -eq $((20 * 4096))
	expect 'logged faults' "$(last_value log.csv stuck_cells)" -eq 8

	TERM=vt100 LINES=24 COLUMNS=100 script -qec "pcmctl watch $disk --count 1" screen >/dev/null
	grep -a '8 stuck cells; 1 pages retired' screen
	grep -a 'the hottest is page 3' screen

	pcmctl report "a=$disk" a=log.csv
	grep '^9,retired,' report-files/run1-pages.csv
	expect 'stuck cells' "$(grep ',1$' report-files/run1-cells.csv | cut -d , -f 1)" = 100
	expect figures "$(grep -c '<figure>' report.html)" -eq 4
}

a_watch_ends_when_another_disk_takes_the_number() {
	local disk watcher

	disk=$(pcmctl create size=64K)
	pcmctl watch "$disk" --interval 0.1 >log.csv 2>errors &
	watcher=$!
	until [[ -s log.csv ]]; do
		kill -0 $watcher
		sleep 0.05
	done
	kill -STOP $watcher
	pcmctl destroy "$disk"
	expect 'the new disk' "$(pcmctl create size=128K)" = "$disk"
	kill -CONT $watcher
	wait $watcher || true
	grep 'is gone' errors
	refuses grep size=128K log.csv
}

wear_out_ranks_two_configurations() {
	local weak strong

	"$PCMEMU_TOP/benchmarks/fio/wear-out" --base 'size=64K endurance=30' --timeout 60 \
		--output out verify scheme=ecp:1 scheme=ecp:6
	expect 'worn-out disks' "$(grep -c '<td>worn-out' out/report.html)" -eq 2
	weak=$(last_value out/run1.csv bytes_written)
	strong=$(last_value out/run2.csv bytes_written)
	expect 'life under ecp:6' "$strong" -gt "$weak"
	[[ ! -e /sys/block/pcm0 ]]
}

wear_time_gives_brd_the_same_bytes() {
	"$PCMEMU_TOP/benchmarks/fio/wear-time" --base 'size=64K endurance=30' count=weak >table 2>errors
	grep -E '^\| count=weak +\|' table
	grep 'count=weak has had to estimate' errors
	[[ ! -e /sys/module/brd ]]
	modprobe brd rd_nr=1
	refuses "$PCMEMU_TOP/benchmarks/fio/wear-time" --base 'size=64K endurance=30' seed=1 2>errors
	modprobe -r brd
	grep 'must load brd itself' errors
}

run_cases watch_and_report_show_a_live_disk a_watch_ends_when_another_disk_takes_the_number \
	wear_out_ranks_two_configurations wear_time_gives_brd_the_same_bytes
