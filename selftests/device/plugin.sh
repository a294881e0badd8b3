#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The example plug-ins as modules: today's, and the first release's.

# shellcheck source=selftests/device/lib.sh
. "$PCMEMU_TOP/selftests/device/lib.sh"

# a_plugin_is_listed_used_and_pinned FOLDER
a_plugin_is_listed_used_and_pinned() {
	local disk

	insmod "$PCMEMU_TOP/build/module/$1/pcm_example.ko"
	pcmctl schemes --json | jq -e 'map(select(.module == "pcm_example")) |
		map(.name) == ["flip", "roam"] and .[1].options[0].default == "16"'

	pcmctl create scheme=flip retire=roam,every=0 2>error && fail "took every=0"
	grep 'option every' error
	expect references "$(</sys/module/pcm_example/refcnt)" -eq 0

	disk=$(pcmctl create size=64K spare=4 cov=0 scheme=flip retire=roam,every=2)
	pcmctl inject "$disk" --page 0 --cell 9
	head -c 64K /dev/urandom >data
	dd if=data of="$disk" bs=64K oflag=direct status=none
	cmp data "$disk"
	expect_counter "$disk" pages_retired -eq 0
	expect_counter "$disk" spares_left -eq 0

	rmmod pcm_example && fail "unloaded a plug-in that was in use"
	pcmctl destroy "$disk"
	rmmod pcm_example
	pcmctl create scheme=flip 2>error && fail "used an unloaded scheme"
	grep "unknown scheme 'flip'" error
}

the_short_example_moves_what_is_written() {
	local disk

	insmod "$PCMEMU_TOP/build/module/$PCMEMU_KERNEL/pcm_wander.ko"
	pcmctl schemes --json |
		jq -e 'map(select(.module == "pcm_wander") | .example) == ["retire=wander"]'
	disk=$(pcmctl create size=64K spare=4 retire=wander)
	head -c 4K /dev/urandom >data
	dd if=data of="$disk" bs=4K oflag=direct status=none
	cmp -n 4096 data "$disk"
	expect_counter "$disk" spares_left -eq 3
	pcmctl destroy "$disk"
	rmmod pcm_wander
}

run_cases "a_plugin_is_listed_used_and_pinned "{,released-}"$PCMEMU_KERNEL" \
	the_short_example_moves_what_is_written
