#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# This runs last, so that kmemleak and lockdep judge everything that the guest has done.

# shellcheck source=selftests/device/lib.sh
. "$PCMEMU_TOP/selftests/device/lib.sh"

KMEMLEAK=/sys/kernel/debug/kmemleak

nothing_is_left_after_unloading() {
	local disk

	disk=$(pcmctl create size=64K endurance=1e4 cov=0.2 retire=repram:dim3)
	dd if=/dev/urandom of="$disk" bs=64K count=1 oflag=direct status=none
	pcmctl age "$disk" --until 50%
	pcmctl save "$disk" copy
	pcmctl restore copy
	rmmod pcmemu

	# An object is reported once it is five seconds old, and two scans have found it unchanged.
	sleep 5
	echo scan >$KMEMLEAK
	echo scan >$KMEMLEAK
	cat $KMEMLEAK >report
	[[ ! -s report ]] || fail "$(head -n 50 report)"
}

# Lockdep turns itself off after a report, or when its tables are full.
lockdep_is_still_watching() {
	grep -E '^ *debug_locks: +1$' /proc/lockdep_stats
}

run_cases nothing_is_left_after_unloading lockdep_is_still_watching
