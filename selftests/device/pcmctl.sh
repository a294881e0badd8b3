#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The commands that need the module, and the tracepoints.

# shellcheck source=selftests/device/lib.sh
. "$PCMEMU_TOP/selftests/device/lib.sh"

config_recreates_the_disk() {
	local first second

	first=$(pcmctl create size=1M spare=3 seed=9 scheme=ecp:2)
	second=$(pcmctl create "$(counter "$first" config)")
	expect config "$(counter "$second" config)" = "$(counter "$first" config)"
	pcmctl list --json >list.json
	pcmctl status "$second" --json >status.json
	jq -e --arg second "$second" --slurpfile status status.json 'length == 2 and
		.[1] == $status[0] and .[1].device == $second and .[1].pages_total == 259' list.json
	pcmctl list | grep "^$first  *1 MiB  *healthy  *ecp:2 "
	pcmctl status "$first" | grep '^overhead_bits  *21 '
}

events_follow_an_injection() {
	local disk listener

	disk=$(pcmctl create size=64K cov=0 scheme=ecp:1)
	head -c 4096 /dev/zero >zeros
	write_page "$disk" 2 zeros
	mkfifo ready
	pcmctl events "$disk" --json >events.json 2>ready &
	listener=$!
	read -r <ready
	printf '2,5,1\n2,6,1\n2,5,1\n' >map.csv
	expect inject "$(pcmctl inject "$disk" --map map.csv)" = '2 newly stuck, 1 already stuck'
	pcmctl destroy "$disk"
	wait $listener
	expect events "$(jq -c '[.type, .page, .cell, .state]' events.json | tr -d '\n"')" = \
		'[fault,2,5,null][fault,2,6,null][retire,2,null,retired][state,null,null,degraded]'
}

tracepoints_fire() {
	local disk tracing=/sys/kernel/tracing

	mountpoint -q $tracing || mount -t tracefs tracefs $tracing
	disk=$(pcmctl create size=64K cov=0 scheme=none)
	head -c 4096 /dev/zero >zeros
	write_page "$disk" 1 zeros
	echo 1 >$tracing/events/pcmemu/enable
	pcmctl inject "$disk" --page 1 --cell 9
	echo 0 >$tracing/events/pcmemu/enable
	cat $tracing/trace >trace
	grep "pcm_fault: ${disk##*/} page=1 cell=9 cause=injected" trace
	grep "pcm_retire: ${disk##*/} page=1" trace
	grep "pcm_state: ${disk##*/} state=degraded" trace
}

run_cases config_recreates_the_disk events_follow_an_injection tracepoints_fire
