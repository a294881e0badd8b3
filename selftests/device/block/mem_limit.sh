#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# What programs see at mem_limit, as Documentation/reference/limits.rst tells it.

# shellcheck source=selftests/device/lib.sh
. "$PCMEMU_TOP/selftests/device/lib.sh"

ENOMEM='Cannot allocate memory'
EIO='Input/output error'

# gives PATTERN COMMAND...
gives() {
	refuses "${@:2}" 2>error
	grep -E "$1" error || fail "${*:2}: no '$1' in: $(<error)"
}

set_limit() {
	echo "$2" >"/sys/block/${1##*/}/pcm/mem_limit"
}

the_bare_disk() {
	local disk write

	disk=$(pcmctl create size=8M)
	write=(dd if=/dev/urandom of="$disk" bs=4K count=1 seek=1024 status=none)
	dd if=/dev/zero of="$disk" bs=1M count=1 oflag=direct status=none
	set_limit "$disk" 1M
	gives "writing.*$ENOMEM" "${write[@]}" oflag=direct
	gives "fsync.*$EIO" "${write[@]}" conv=fsync
	# With no fsync, the writer is told nothing.
	"${write[@]}"
	dmesg | grep "${disk##*/}: write refused: at mem_limit"
	expect_counter "$disk" write_errors -eq 3
	expect_counter "$disk" state = healthy

	# The next fsync, whoever calls it, reports that loss.
	set_limit "$disk" none
	gives "fsync.*$EIO" "${write[@]}" conv=fsync
	"${write[@]}" conv=fsync
}

# Which of the two errors it is depends on what the filesystem happens to write first.
under() {
	local disk how

	disk=$(make_small "$1")
	mount -t "$1" "$disk" $MNT
	head -c 1M /dev/urandom | tee data >$MNT/kept
	for how in oflag=direct conv=fsync; do
		sync -f $MNT
		set_limit "$disk" 1M
		gives "$ENOMEM|$EIO" dd if=data of="$MNT/${how#*=}" bs=64K count=4 $how status=none
		say "$1, $how: $(<error)"
		set_limit "$disk" none
		umount $MNT
		mount -t "$1" "$disk" $MNT
	done
	cmp data $MNT/kept
	dd if=data of=$MNT/after bs=64K count=1 conv=fsync status=none
}

run_cases the_bare_disk "under "{ext4,xfs,btrfs,f2fs}
