#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The versions of the hot loops, in the kernel.

# shellcheck source=selftests/device/lib.sh
. "$PCMEMU_TOP/selftests/device/lib.sh"

LOOPS=/sys/module/pcmemu/parameters/loops

every_version_of_the_loops_wears_a_disk_alike() {
	local version disk flips=''

	chosen=$(<$LOOPS)
	trap 'echo "$chosen" >$LOOPS' EXIT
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
}

run_cases every_version_of_the_loops_wears_a_disk_alike
