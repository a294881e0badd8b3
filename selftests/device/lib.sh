# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# For shell tests in the guest. Each case starts with the module loaded and no disk.

# These tests format and destroy every emulated disk they find.
if [[ ! ${PCMEMU_GUEST:-} ]]; then
	echo "Bail out! this test runs only in the guest: make test-device"
	exit 1
fi

# shellcheck source=selftests/lib.sh
. "$PCMEMU_TOP/selftests/lib.sh"

MNT=/run/mnt
mkdir -p $MNT

# counter DISK NAME
counter() {
	local value

	read -r value <"/sys/block/${1##*/}/pcm/$2"
	echo "$value"
}

# expect_counter DISK NAME OPERATOR VALUE
expect_counter() {
	expect "$2" "$(counter "$1" "$2")" "$3" "$4"
}

# write_page DISK PAGE FILE and read_page DISK PAGE FILE bypass the page cache.
write_page() {
	dd if="$3" of="$1" bs=4096 seek="$2" count=1 oflag=direct conv=notrunc status=none
}

read_page() {
	dd if="$1" of="$3" bs=4096 skip="$2" count=1 iflag=direct status=none
}

# await_listener PID: until that "pcmctl events" has its stream open.
await_listener() {
	until [[ $(readlink "/proc/$1"/fd/*) == *pcm-events* ]]; do
		kill -0 "$1"
	done
}

# fio_verify OPTION...: random writes, each read back and checked. A seed of its own stops
# fio from writing the same data in every loop, which would wear nothing.
fio_verify() {
	local seed=$RANDOM

	echo "fio's seed: $seed"
	fio --name=verify --rw=randwrite --direct=1 --thread --randrepeat=0 --randseed=$seed \
		--verify=crc32c --verify_fatal=1 --verify_state_save=0 --group_reporting "$@"
}

# make_small FILESYSTEM [SETTING...]: prints a new disk with it. XFS wants 300M unless told.
make_small() {
	local -A size=([ext4]=8M [xfs]=32M [btrfs]=16M [f2fs]=64M)
	local -A option=([ext4]=-b4096 [xfs]=--unsupported [btrfs]=--mixed [f2fs]=-f)
	local disk

	disk=$(pcmctl create size="${size[$1]}" "${@:2}")
	"mkfs.$1" -q "${option[$1]}" "$disk" >&2
	echo "$disk"
}

# ext4_is_intact DISK: unmounts it, and checks it and the files that fio_verify left.
ext4_is_intact() {
	sha256sum $MNT/verify.* >sums
	umount $MNT

	expect_counter "$1" write_errors -eq 0
	blockdev --flushbufs "$1"
	e2fsck -fn "$1"
	mount -t ext4 -o ro "$1" $MNT
	sha256sum --check --quiet sums
}

clean_up_case() {
	local disk

	if grep -q " $MNT " /proc/mounts; then
		umount $MNT || return
	fi
	[[ -d /sys/module/pcmemu ]] || insmod "$PCMEMU_MODULE" || return
	for disk in /sys/block/pcm[0-9]*; do
		[[ ! -e $disk ]] || pcmctl destroy "/dev/${disk##*/}" || return
	done
}
