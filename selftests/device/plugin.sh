#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The example plug-in as a module, which "make plugin-KERNEL" builds for this test.

# shellcheck source=selftests/device/lib.sh
. "$PCMEMU_TOP/selftests/device/lib.sh"

a_plugin_is_listed_used_and_pinned() {
	local disk

	insmod "$PCMEMU_TOP/build/module/$PCMEMU_KERNEL/pcm_example.ko"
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

run_cases a_plugin_is_listed_used_and_pinned
