#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Modelled latency. How closely it keeps time is for "make bench" to say.

# shellcheck source=selftests/device/lib.sh
. "$PCMEMU_TOP/selftests/device/lib.sh"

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

run_cases no_write_completes_before_its_modelled_time
