#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The example policy in userspace, running and stopped.

# shellcheck source=selftests/device/lib.sh
. "$PCMEMU_TOP/selftests/device/lib.sh"

# stick PAGE COUNT: that many cells of the page's first line.
stick() {
	seq -f "$1,%g" "$2" >map
	pcmctl inject "$disk" --map map
}

await_retired() {
	local try

	for ((try = 0; try < 300; try++)); do
		(($(counter "$disk" pages_retired) < $1)) || break
		sleep 0.1
	done
	expect_counter "$disk" pages_retired -eq "$1"
}

# example_retires_early_and_is_never_waited_for PROGRAM
example_retires_early_and_is_never_waited_for() {
	disk=$(pcmctl create size=64K spare=4 cov=0 scheme=ecp:6 retire=external)
	head -c 64K /dev/urandom >data
	dd if=data of="$disk" bs=64K oflag=direct status=none
	"$PCMEMU_TOP/build/examples/$1" "$disk" 4 >log &
	policy=$!
	trap 'kill -KILL $policy' EXIT

	stick 2 3
	stick 5 4
	await_retired 1

	kill -STOP $policy
	stick 7 40
	expect_counter "$disk" pages_waiting -eq 1
	dd if="$disk" bs=64K iflag=direct status=none | cmp - data
	dd if=data of="$disk" bs=64K oflag=direct status=none
	kill -CONT $policy
	await_retired 2

	kill -KILL $policy
	trap - EXIT
	wait $policy || :
	grep -x 'retired page 5 with 4 stuck cells' log
	stick 9 40
	expect_counter "$disk" pages_waiting -eq 1
	dd if="$disk" bs=64K iflag=direct status=none | cmp - data
}

run_cases "example_retires_early_and_is_never_waited_for retire-early"{,-released}
