#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Filesystems keep their files and pass their own checkers while pages retire under them.

# shellcheck source=selftests/device/lib.sh
. "$PCMEMU_TOP/selftests/device/lib.sh"

# A page lasts a handful of writes. The spares cost no RAM until they are used.
FRAIL=(spare=100% endurance=10 cov=0.25)

# The smallest disk that each mkfs accepts.
declare -A SIZE=([ext4]=32M [xfs]=300M [btrfs]=128M [f2fs]=64M)
# Btrfs returns to a page only after a commit; this makes every fsync one.
declare -A OPTIONS=([btrfs]=notreelog)

check_filesystem() {
	case $1 in
	ext4) e2fsck -fn "$2" ;;
	xfs) xfs_repair -n "$2" ;;
	btrfs) btrfs check --check-data-csum "$2" ;;
	f2fs) fsck.f2fs -f --dry-run "$2" ;;
	esac
}

survives_retirement() {
	local fs=$1 disk before retired round

	disk=$(pcmctl create size="${SIZE[$fs]}" "${FRAIL[@]}")
	"mkfs.$fs" -q "$disk"
	mount -t "$fs" -o "${OPTIONS[$fs]:-defaults}" "$disk" $MNT
	cp -r "$PCMEMU_TOP/module/core" $MNT
	sync -f $MNT

	before=$(counter "$disk" pages_retired)
	for ((round = 0, retired = 0; round < 20 && retired < 100; round++)); do
		fio_verify --directory=$MNT --size=256k --bs=16k --numjobs=2 --loops=12 --fsync=15
		sync -f $MNT
		retired=$(($(counter "$disk" pages_retired) - before))
	done
	say "$fs: fio retired $retired pages in $round rounds"
	expect "pages retired under fio" $retired -ge 100
	sha256sum $MNT/verify.* >sums
	umount $MNT

	expect_counter "$disk" write_errors -eq 0
	blockdev --flushbufs "$disk"
	check_filesystem "$fs" "$disk"
	mount -t "$fs" -o ro "$disk" $MNT
	diff -r "$PCMEMU_TOP/module/core" $MNT/core
	sha256sum --check --quiet sums
}

# Marks a page of a file, finds it on the disk and sticks seven cells of its first line.
scrub_after_seven_faults() {
	local offset cell

	disk=$(pcmctl create size=128M cov=0.1 scheme=ecp:6 "$@")
	mkfs.btrfs -q "$disk"
	mount -t btrfs "$disk" $MNT
	printf 'the page to damage%4078s' '' >page
	head -c 60K /dev/urandom | cat page - >file
	cp file $MNT
	sync -f $MNT
	btrfs scrub start -B $MNT

	# With no levelling and no faults, logical page i is physical page i.
	offset=$(grep -aobF -m 1 'the page to damage' "$disk")
	for cell in 0 1 2 3 4 5 6; do
		pcmctl inject "$disk" --page $((${offset%%:*} / 4096)) --cell $cell
	done
	scrub_status=0
	btrfs scrub start -B -R $MNT >report || scrub_status=$?
	cat report
	echo 1 >/proc/sys/vm/drop_caches
}

scrub_finds_corruption_with_retire_off() {
	scrub_after_seven_faults retire=off
	expect "status of scrub" $scrub_status -eq 3
	grep -Eq '^\s*csum_errors: [1-9]' report
	refuses cmp file $MNT/file
	expect_counter "$disk" pages_retired -eq 0
}

scrub_finds_none_with_retire_static() {
	scrub_after_seven_faults retire=static
	expect "status of scrub" $scrub_status -eq 0
	grep -Eq '^\s*csum_errors: 0$' report
	cmp file $MNT/file
	expect_counter "$disk" pages_retired -eq 1
}

run_cases "survives_retirement "{ext4,xfs,btrfs,f2fs} \
	scrub_finds_corruption_with_retire_off scrub_finds_none_with_retire_static
