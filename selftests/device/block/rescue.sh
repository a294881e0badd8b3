#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# A copy of a worn-out disk gives back every file that was fsynced, as the tutorial teaches.

# shellcheck source=selftests/device/lib.sh
. "$PCMEMU_TOP/selftests/device/lib.sh"

declare -A NO_REPLAY=([ext4]=noload [xfs]=norecovery [btrfs]=rescue=nologreplay [f2fs]=norecovery)
declare -A NO_TIMER=([btrfs]=commit=3600 [f2fs]=background_gc=off)

# However slow the guest is, no timer may write the journal's contents to their places.
stop_checkpoints() {
	local writeback=/proc/sys/vm/dirty_writeback_centisecs xfs=/proc/sys/fs/xfs/xfssyncd_centisecs

	modprobe xfs
	# shellcheck disable=SC2064 # the values of now
	trap "echo $(<$writeback) >$writeback; echo $(<$xfs) >$xfs" EXIT
	echo 0 >$writeback
	echo 720000 >$xfs
}

a_copy_has_the_file_in_the_journal() {
	local fs=$1 disk

	stop_checkpoints
	disk=$(make_small "$fs" spare=0 scheme=none)
	mount -t "$fs" -o "${NO_TIMER[$fs]:-defaults}" "$disk" $MNT
	head -c 64K /dev/urandom >data
	cp data $MNT/synced
	sync -f $MNT
	dd if=data of=$MNT/fsynced bs=64K conv=fsync status=none
	pcmctl age "$disk" --until 100%
	expect_counter "$disk" state = worn-out
	umount $MNT

	mount -t "$fs" -o "ro,${NO_REPLAY[$fs]}" "$disk" $MNT
	refuses test -e $MNT/fsynced
	umount $MNT

	dd if="$disk" of=rescued.img bs=1M conv=sparse status=none
	mount -o loop rescued.img $MNT
	cmp data $MNT/synced
	cmp data $MNT/fsynced
}

run_cases "a_copy_has_the_file_in_the_journal "{ext4,xfs,btrfs,f2fs}
