#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Loading, creating, destroying and unloading leave nothing behind.

# shellcheck source=selftests/device/lib.sh
. "$PCMEMU_TOP/selftests/device/lib.sh"

cycles_leave_a_clean_log() {
	local mark="lifecycle $$" round first second

	rmmod pcmemu
	echo "<4>$mark" >/dev/kmsg
	for ((round = 0; round < 8; round++)); do
		insmod "$PCMEMU_MODULE"
		refuses test -e /sys/block/pcm0
		first=$(pcmctl create size=4M scheme=ecp:2 endurance=10)
		second=$(pcmctl create size=4M block_size=4096)
		expect "disks" "$first $second" = "/dev/pcm0 /dev/pcm1"
		dd if=/dev/urandom of="$first" bs=64K count=2 conv=fsync status=none
		pcmctl destroy "$first"
		pcmctl destroy "$second"
		rmmod pcmemu
		refuses test -e /dev/pcm-control -o -e "$first" -o -e "$second"
	done

	dmesg --notime --level=emerg,alert,crit,err,warn | sed -n "/^$mark\$/,\$p" >log
	expect "kernel log" "$(<log)" = "$mark"
}

an_open_disk_pins_the_module() {
	local disk holder

	disk=$(pcmctl create size=1M)
	exec {holder}<"$disk"
	refuses rmmod pcmemu
	refuses pcmctl destroy "$disk"
	exec {holder}<&-
	pcmctl destroy "$disk"
	rmmod pcmemu
}

run_cases cycles_leave_a_clean_log an_open_disk_pins_the_module
