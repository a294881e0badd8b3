#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# retire=host, and how the kernel's own tools deal with it.

# shellcheck source=selftests/device/lib.sh
. "$PCMEMU_TOP/selftests/device/lib.sh"

# doom PAGE...: under scheme=none, they take no write that starts with a set bit.
doom() {
	printf '%d,0,0\n' "$@" >map
	pcmctl inject "$disk" --map map
}

listed() {
	cat "/sys/block/${disk##*/}/badblocks"
}

make_ones() {
	head -c "$1" /dev/zero | tr '\0' '\377' >ones
}

a_failed_page_is_listed_and_keeps_its_data() {
	disk=$(pcmctl create size=256K cov=0 scheme=none retire=host)
	make_ones 4K
	{ printf '\0' && head -c 4095 /dev/urandom; } >old
	write_page "$disk" 37 old
	doom 37
	expect list "$(listed)" = ''
	refuses write_page "$disk" 37 ones
	write_page "$disk" 38 ones

	pcmctl save "$disk" worn.pcm
	for disk in "$disk" "$(pcmctl restore worn.pcm)"; do
		expect list "$(listed)" = '296 8'
		read_page "$disk" 37 now
		cmp old now
		refuses write_page "$disk" 37 old
	done
	expect blocks "$(pcmctl badblocks "$disk" -b 2K | xargs)" = '74 75'
}

a_full_table_says_what_it_leaves_out() {
	disk=$(pcmctl create size=8M cov=0 scheme=none retire=host)
	dd if=/dev/zero of="$disk" bs=8M count=1 oflag=direct status=none
	seq -f '%g,0,1' 1 2 1199 >map
	pcmctl inject "$disk" --map map
	expect 'bad blocks' "$(pcmctl badblocks "$disk" | wc -l)" -eq 600
	expect_counter "$disk" badblocks_unlisted -eq $((600 - $(listed | wc -l)))
	expect_counter "$disk" badblocks_unlisted -ge 88
	dmesg | grep 'badblocks table is full'
	refuses write_page "$disk" 1199 /dev/zero
	write_page "$disk" 1198 /dev/zero
}

e2fsck_keeps_files_off_the_bad_blocks() {
	disk=$(pcmctl create size=2M cov=0 scheme=none retire=host)
	mkfs.ext4 -q -b 4096 -O ^has_journal "$disk"
	make_ones 1M
	mount "$disk" $MNT
	dd if=/dev/zero of=$MNT/file bs=1M count=1 conv=fsync status=none
	block=$(debugfs -R 'bmap file 9' "$disk")
	doom "$block"
	refuses dd if=ones of=$MNT/file bs=1M conv=notrunc,fsync status=none
	umount $MNT

	pcmctl badblocks "$disk" >blocks
	expect blocks "$(<blocks)" = "$block"
	e2fsck -fy -l blocks "$disk" || expect "e2fsck's status" $? -eq 1
	mount "$disk" $MNT
	dd if=ones of=$MNT/file bs=1M conv=notrunc,fsync status=none
	umount $MNT
	e2fsck -fn "$disk"
	debugfs -R 'cat file' "$disk" | cmp - ones
}

raid1_hides_a_bad_page() {
	local sound offset

	modprobe raid1
	disk=$(pcmctl create size=4M cov=0 scheme=none retire=host)
	sound=$(pcmctl create size=4M cov=0)
	export MDADM_NO_UDEV=1
	mdadm --create /dev/md0 --run --assume-clean --level=1 --raid-devices=2 --bitmap=none \
		"$disk" "$sound"
	trap 'mdadm --stop /dev/md0' EXIT
	offset=$(<"/sys/block/md0/md/dev-${disk##*/}/offset")
	doom $((offset / 8 + 5))
	make_ones 64K
	dd if=ones of=/dev/md0 bs=4K oflag=direct status=none
	expect list "$(listed)" = "$((offset + 40)) 8"
	expect "md's own list" "$(<"/sys/block/md0/md/dev-${disk##*/}/bad_blocks")" = "$(listed)"
	dd if=/dev/md0 bs=4K count=16 iflag=direct status=none | cmp - ones
}

run_cases a_failed_page_is_listed_and_keeps_its_data a_full_table_says_what_it_leaves_out \
	e2fsck_keeps_files_off_the_bad_blocks raid1_hides_a_bad_page
