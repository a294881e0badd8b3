#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The designs that spare single lines, aged under a mounted filesystem, and then saved.

# shellcheck source=selftests/device/lib.sh
. "$PCMEMU_TOP/selftests/device/lib.sh"

DESIGNS=(scheme=payg retire={free-p,zombie:xor,zombie:ecp,lls})

# mounted_disk DESIGN: sets $disk, which holds some files and has as many spares as pages.
mounted_disk() {
	disk=$(pcmctl create size=256K spare=100% cov=0.2 "$1")
	mkfs.ext4 -q -O ^has_journal "$disk"
	mount -t ext4 "$disk" $MNT
	head -c 64K /dev/urandom >$MNT/verify.0
	sync -f $MNT
}

# A restored copy must hold the same files, and go on to age just as the original does.
copy_is_alike() {
	local copy name

	pcmctl save "$disk" disk.pcm
	copy=$(pcmctl restore disk.pcm)
	cmp "$disk" "$copy"
	pcmctl age "$disk" --writes 5000000
	pcmctl age "$copy" --writes 5000000
	for name in lines_marked line_repairs pages_retired stuck_cells; do
		expect_counter "$copy" $name -eq "$(counter "$disk" $name)"
	done
	cmp "$disk" "$copy"
}

# The files must really depend on borrowed cells, or their being intact would show nothing.
files_borrow_cells() {
	local before

	before=$(counter "$disk" extra_accesses)
	dd if=$MNT/verify.0 of=/dev/null bs=64K iflag=direct status=none
	expect_counter "$disk" extra_accesses -gt "$before"
}

report() {
	say "$1: $(counter "$disk" lines_marked) lines marked," \
		"$(counter "$disk" pages_retired) pages retired, in $((SECONDS - start)) s"
}

even_ageing_keeps_the_files() {
	local disk start=$SECONDS

	mounted_disk "$1"
	head -c 32K /dev/urandom >file
	dd if=file of=$MNT/verify.1 bs=4K oflag=direct,sync status=none &
	pcmctl age "$disk" --until 10%
	wait $!
	report "$1"
	expect_counter "$disk" pages_retired -ge 12
	files_borrow_cells
	echo 3 >/proc/sys/vm/drop_caches
	cmp file $MNT/verify.1
	ext4_is_intact "$disk"
	umount $MNT
	copy_is_alike
}

a_workload_keeps_the_files() {
	local disk start=$SECONDS

	mounted_disk "$1"
	pcmctl profile "$disk" -o saved -- sh -ec "for _ in 1 2 3 4; do
		dd if=/dev/urandom of=$MNT/verify.0 bs=64K count=1 iflag=fullblock oflag=direct \
			conv=notrunc status=none; done"
	sha256sum $MNT/verify.0 >before
	# PAYG retires pages only once its pool is empty, and their successors can borrow nothing.
	if [[ $1 == scheme=payg ]]; then
		pcmctl age "$disk" --workload saved --bytes 4T
		files_borrow_cells
	fi
	pcmctl age "$disk" --workload saved --until 5%
	report "$1"
	expect_counter "$disk" pages_retired -ge 6
	[[ $1 == scheme=payg ]] || files_borrow_cells
	head -c 32K /dev/urandom >$MNT/verify.1
	ext4_is_intact "$disk"
	sha256sum --check --quiet before
}

run_cases "${DESIGNS[@]/#/even_ageing_keeps_the_files }" \
	"${DESIGNS[@]/#/a_workload_keeps_the_files }"
