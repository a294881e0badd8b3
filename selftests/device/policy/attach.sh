#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Corrected errors on a live disk, and a policy program that hears them.

# shellcheck source=selftests/device/lib.sh
. "$PCMEMU_TOP/selftests/device/lib.sh"

POLICIES=$PCMEMU_TOP/userspace/examples/policies
TRACING=/sys/kernel/tracing

# zeroed_disk SETTING...
zeroed_disk() {
	disk=$(pcmctl create size=64K spare=4 cov=0 "$@")
	dd if=/dev/zero of="$disk" bs=64K count=1 oflag=direct status=none
}

# stick PAGE FIRST-CELL LAST-CELL, at the wrong value.
stick() {
	seq -f "$1,%g" "$2" "$3" >map
	pcmctl inject "$disk" --map map
}

# soon COMMAND...
soon() {
	local try

	for ((try = 0; try < 300; try++)); do
		! "$@" || return 0
		sleep 0.1
	done
	fail "never came true: $*"
}

has() {
	(($(counter "$disk" "$1") == $2))
}

attach() {
	pcmctl attach "$disk" --json "$@" >summary 2>log &
	attached=$!
	soon grep -q 'attached to' log
}

only_those_who_ask_hear_corrected_errors() {
	zeroed_disk
	[[ -e $TRACING/trace ]] || mount -t tracefs none $TRACING
	pcmctl events "$disk" --json >plain &
	await_listener $!
	pcmctl events "$disk" --json --corrected >all &
	await_listener $!
	stick 5 2048 2048
	echo 1 >$TRACING/events/pcmemu/pcm_corrected/enable
	write_page "$disk" 5 /dev/zero
	echo 0 >$TRACING/events/pcmemu/pcm_corrected/enable
	grep 'page=5 line=4 page_faults=1 line_faults=1 new_faults=0 margin=5' $TRACING/trace
	pcmctl status "$disk" --json |
		holds '.corrected_errors == 2 and .available_spare == 100 and .percent_used == 0'
	pcmctl destroy "$disk"
	wait
	jq -s . plain | holds 'map([.type, .sequence]) == [["fault", 0]]'
	jq -s . all | holds '.[1:] | map([.type, .page, .line, .margin, .new_faults]) ==
		[["corrected", 5, 4, 5, 1], ["corrected", 5, 4, 5, 0]]'
}

a_program_retires_a_page() {
	zeroed_disk retire=external
	attach --policy "$POLICIES/retire.py 3"
	stick 2 1 2
	stick 5 1 3
	soon has pages_retired_early 1
	cmp -n 65536 "$disk" /dev/zero
	pcmctl destroy "$disk"
	wait $attached
	holds '.orders == 1 and .orders_refused == 0 and .corrected_errors == 5' <summary
}

a_program_pairs_pages_that_failed_before_it_came() {
	zeroed_disk retire=external scheme=none
	stick 1 0 0
	stick 2 1 1
	attach --policy "$POLICIES/drm.py"
	stick 3 8 8
	soon has pages_grouped 2
	kill $attached
	wait $attached
	holds '.orders == 1 and .orders_refused == 0' <summary
	cmp -n 65536 "$disk" /dev/zero
}

a_program_that_hangs_stalls_nothing() {
	zeroed_disk retire=external
	attach --policy-timeout 3 --queue 2 --policy 'read -r disk; echo []; sleep 1000'
	stick 7 1 9
	head -c 64K /dev/urandom >data
	dd if=data of="$disk" bs=64K oflag=direct status=none
	refuses wait $attached
	grep 'timed out.*"type":"corrected"' log
	dd if="$disk" bs=64K iflag=direct status=none | cmp - data
}

run_cases only_those_who_ask_hear_corrected_errors a_program_retires_a_page \
	a_program_pairs_pages_that_failed_before_it_came a_program_that_hangs_stalls_nothing
