#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Saving and restoring live disks.

# shellcheck source=selftests/device/lib.sh
. "$PCMEMU_TOP/selftests/device/lib.sh"

FIXTURES=$PCMEMU_TOP/selftests/fixtures

# Until a write is refused, with the same data each time.
wear_out() {
	refuses fio --name=wear --filename="$1" --rw=randwrite --direct=1 --bs=2k --io_size=1G \
		--norandommap --refill_buffers --randseed=5 --output=/dev/null
}

# wear_of ARGUMENT...: what must be the same in the status of a disk and of its copy. That
# leaves out the counters that a read moves.
wear_of() {
	pcmctl "$@" --json | jq -S 'del(.device, .memory_used, .events_dropped) |
		with_entries(select(.key | test("read|accesses|map_cache|filter|energy|_ns$") | not))'
}

a_restored_disk_wears_out_exactly_like_the_original() {
	local original copy

	original=$(pcmctl create size=64K spare=4 endurance=40 cov=0.2)
	head -c 64K /dev/urandom | dd of="$original" bs=64K iflag=fullblock oflag=direct status=none
	pcmctl inject "$original" --random 200
	pcmctl save "$original" disk.pcm
	copy=$(pcmctl restore disk.pcm)
	cmp "$original" "$copy"

	wear_out "$original"
	wear_out "$copy"
	expect_counter "$copy" pages_retired -gt 4
	wear_of status "$original" >wanted
	wear_of status "$copy" | diff wanted -
	cmp "$original" "$copy"
}

# The file goes onto the very disk that is being saved.
a_busy_filesystem_is_saved_consistently() {
	local disk copy writer

	disk=$(pcmctl create size=16M cov=0.1)
	mkfs.ext4 -q -b 4096 "$disk"
	mount "$disk" $MNT
	cp "$PCMEMU_TOP/COPYING" $MNT/kept
	sync -f $MNT
	while :; do
		dd if=/dev/zero of=$MNT/busy.$((RANDOM % 8)) bs=16K count=1 conv=fsync status=none
	done &
	writer=$!
	until [[ $(compgen -G "$MNT/busy.*") ]]; do sleep 0.1; done
	pcmctl save "$disk" $MNT/disk.pcm
	kill $writer
	wait $writer || true
	copy=$(pcmctl restore $MNT/disk.pcm)
	until umount $MNT; do sleep 0.1; done

	mount "$copy" $MNT
	cmp "$PCMEMU_TOP/COPYING" $MNT/kept
	umount $MNT
	e2fsck -fn "$copy"
}

version_1_files_still_open() {
	local file disk

	for file in "$FIXTURES"/v1-*.pcm; do
		disk=$(pcmctl restore "$file")
		expect "contents of $file" "$(sha256sum <"$disk")" = "$(<"${file%.pcm}.sha256")"
		wear_of restore --dry-run "$file" >wanted
		wear_of status "$disk" | diff wanted -
	done
}

a_damaged_file_makes_no_disk() {
	local files=("$FIXTURES"/v1-*.pcm)

	head -c -9 "${files[0]}" >cut.pcm
	refuses pcmctl restore cut.pcm 2>stderr
	grep -q 'cut.pcm: the snapshot is damaged' stderr
	expect disks "$(pcmctl list --json | jq length)" -eq 0
}

run_cases \
	a_restored_disk_wears_out_exactly_like_the_original \
	a_busy_filesystem_is_saved_consistently \
	version_1_files_still_open \
	a_damaged_file_makes_no_disk
