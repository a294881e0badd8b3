#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Modelled latency, and the versions of the hot loops. How closely either keeps time is
# for "make bench" to say.

# shellcheck source=selftests/device/lib.sh
. "$PCMEMU_TOP/selftests/device/lib.sh"

LOOPS=/sys/module/pcmemu/parameters/loops

# timed_writes DISK DEPTH FILTER: 32 random writes, and one figure from fio's report.
timed_writes() {
	fio --name=timed --filename="$1" --rw=randwrite --direct=1 --bs=4k --io_size=128k --thread \
		--ioengine=libaio --iodepth="$2" --refill_buffers --randrepeat=0 --output-format=json |
		jq ".jobs[0].write.$3"
}

no_write_completes_before_its_modelled_time() {
	local disk

	disk=$(pcmctl create size=1M cov=0.1 latency=on read_ns=0 write_ns=500000)
	expect "least latency" "$(timed_writes "$disk" 1 lat_ns.min)" -ge 4000000
	expect_counter "$disk" busy_time_ns -eq $((32 * 4000000))

	echo 2 >"/sys/block/${disk##*/}/pcm/banks"
	expect "queued writes, in ms" "$(timed_writes "$disk" 8 runtime)" -ge $((32 * 16 - 1))
	expect_counter "$disk" busy_time_ns -eq $((32 * 20000000))
	refuses tee "/sys/block/${disk##*/}/pcm/banks" <<<3
	expect_counter "$disk" banks -eq 2
}

every_version_of_the_loops_wears_a_disk_alike() {
	local chosen version disk flips=''

	chosen=$(<$LOOPS)
	say "chosen: $chosen"
	head -c 1M /dev/urandom >data
	refuses tee $LOOPS <<<none
	for version in portable avx2 avx512; do
		case $version in
		avx2) grep -qw avx2 /proc/cpuinfo || continue ;;
		avx512) grep -qw avx512_vpopcntdq /proc/cpuinfo || continue ;;
		esac
		echo $version >$LOOPS
		disk=$(pcmctl create size=16K endurance=40 retire=off)
		for pass in {0..31}; do
			dd if=data of="$disk" bs=16K skip="$pass" count=1 oflag=direct status=none
		done
		pcmctl pages "$disk" --flips --csv >$version
		sha256sum <"$disk" >>$version
		expect_counter "$disk" stuck_cells -gt 100
		expect_counter "$disk" cell_flips -eq "${flips:=$(counter "$disk" cell_flips)}"
		cmp portable $version
	done
	echo "$chosen" >$LOOPS
}

run_cases \
	no_write_completes_before_its_modelled_time \
	every_version_of_the_loops_wears_a_disk_alike
