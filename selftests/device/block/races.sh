#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Injection, ageing, saving, sysfs, destroying and unloading, against a disk that fio is using.

# shellcheck source=selftests/device/lib.sh
. "$PCMEMU_TOP/selftests/device/lib.sh"

# await_writes PID
await_writes() {
	until (($(counter "$disk" bytes_written))); do
		kill -0 "$1"
		sleep 0.05
	done
}

# Returns once it is writing. It runs until it is told to stop. Fio closes the disk between
# passes, so it is handed a descriptor that stays open.
start_fio() {
	fio_verify --filename="$disk" --ioengine=libaio --iodepth=8 --bsrange=512-16k \
		--verify_backlog=16 --time_based --runtime=1h --trigger-file=stop >fio.log 3<"$disk" &
	fio=$!
	await_writes $fio
}

meddle() {
	local written

	written=$(counter "$disk" bytes_written)
	refuses pcmctl destroy "$disk"
	refuses rmmod pcmemu
	pcmctl inject "$disk" --random 40 --seed "$1"
	pcmctl age "$disk" --writes 1.5e5
	cat "/sys/block/${disk##*/}"/pcm/* >/dev/null
	pcmctl pages "$disk" --flips --csv >/dev/null
	pcmctl save "$disk" "copy$1"
	expect_counter "$disk" bytes_written -gt "$written"
}

requests_race_with_fio() {
	disk=$(pcmctl create size=128K spare=100% endurance=1e6 cov=0.2 "$@")
	# This reader never reads, so its queue fills.
	pcmctl events "$disk" --queue 2 >/dev/null &
	reader=$!
	await_listener $reader
	kill -STOP $reader
	disown
	# A reader that is left behind would keep the module loaded.
	trap 'kill -KILL $reader || true; touch stop; wait' EXIT
	start_fio
	meddle 1
	meddle 2
	kill -KILL $reader
	touch stop
	wait $fio || fail "$(<fio.log)"
	expect_counter "$disk" write_errors -eq 0
	expect_counter "$disk" events_dropped -gt 0
	pcmctl restore copy2
}

# Each write takes 64 ms, so the timers of several are pending when their owner dies.
unloading_follows_a_killed_fio() {
	disk=$(pcmctl create size=1M latency=on banks=1 write_ns=1e6)
	fio --name=doomed --filename="$disk" --rw=randwrite --direct=1 --thread --ioengine=libaio \
		--iodepth=8 --time_based --runtime=60 >/dev/null &
	await_writes $!
	kill -KILL $!
	until rmmod pcmemu 2>/dev/null; do
		:
	done
	refuses test -e "$disk"
}

run_cases 'requests_race_with_fio latency=off' \
	'requests_race_with_fio latency=on retire=drm level=start-gap,interval=8' \
	unloading_follows_a_killed_fio
