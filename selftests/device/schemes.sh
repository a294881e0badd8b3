#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Every example of every scheme carries ext4 under fio verification, while its cells fail.

# shellcheck source=selftests/device/lib.sh
. "$PCMEMU_TOP/selftests/device/lib.sh"

# Under any scheme, the file's pages wear out within its loops.
FRAIL=(size=2M spare=100% endurance=12 cov=0.2)
IMAGE=/run/schemes.ext4

carries_ext4() {
	local disk stuck

	disk=$(pcmctl create "${FRAIL[@]}" "$@")
	dd if=$IMAGE of="$disk" bs=16k conv=sparse status=none
	mount -t ext4 "$disk" $MNT
	stuck=$(counter "$disk" stuck_cells)
	fio_verify --directory=$MNT --size=16k --bs=4k --loops=32
	umount $MNT

	expect_counter "$disk" stuck_cells -gt "$stuck"
	expect_counter "$disk" pages_retired -ge 4
	expect_counter "$disk" write_errors -eq 0
	e2fsck -fn "$disk"
}

# A bound is not a code, and has nothing to store data with.
is_refused() {
	refuses pcmctl create "$@" 2>reason
	grep simulator reason
}

mkfs.ext4 -q -N 16 -O ^resize_inode -E lazy_itable_init=0 $IMAGE 2M >/dev/null || exit
mapfile -t cases < <(pcmctl schemes --json | jq -r '.[] | select(.setting == "scheme") |
	(if .name == "perfect" then "is_refused " else "carries_ext4 " end) + .examples[]')
((${#cases[@]})) || fail "Bail out! pcmctl lists no scheme"
run_cases "${cases[@]}"
