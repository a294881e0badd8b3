#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The usual block tools work: partitions and I/O accounting.

# shellcheck source=selftests/device/lib.sh
. "$PCMEMU_TOP/selftests/device/lib.sh"

partitions_map_onto_the_disk() {
	local sector=$1 disk

	disk=$(pcmctl create size=16M block_size="$sector")
	sfdisk --quiet --no-reread --no-tell-kernel "$disk" <<-TABLE
		label: gpt
		start=1MiB, size=4MiB
		start=5MiB, size=8MiB
	TABLE
	blockdev --rereadpt "$disk"
	expect "size of partition 1" "$(blockdev --getsize64 "${disk}p1")" -eq $((4 << 20))
	expect "size of partition 2" "$(blockdev --getsize64 "${disk}p2")" -eq $((8 << 20))

	head -c 4096 /dev/urandom >data
	write_page "${disk}p2" 1 data
	read_page "$disk" $((5 * 256 + 1)) got
	cmp data got

	mkfs.ext4 -q "${disk}p1"
	mount -t ext4 "${disk}p1" $MNT
	refuses pcmctl destroy "$disk"
	umount $MNT
	pcmctl destroy "$disk"
	refuses test -e "${disk}p1"
}

# kilobytes DISK: read, written and discarded, as iostat has them.
kilobytes() {
	iostat -d -k "$1" | awk -v disk="${1##*/}" '$1 == disk { print $6, $7, $8 }'
}

iostat_counts_every_byte() {
	local disk read written discarded

	disk=$(pcmctl create size=16M)
	# The kernel has already read the disk, looking for partitions.
	read -r read written discarded < <(kilobytes "$disk")
	dd if=/dev/urandom of="$disk" bs=64K count=8 oflag=direct status=none
	dd if="$disk" of=/dev/null bs=64K count=3 iflag=direct status=none
	blkdiscard --force --length 128K "$disk"
	expect "kB read, written and discarded" "$(kilobytes "$disk")" = \
		"$((read + 192)) $((written + 512)) $((discarded + 128))"
	expect_counter "$disk" bytes_written -eq $((512 * 1024))
	expect "requests in flight" "$(xargs <"/sys/block/${disk##*/}/inflight")" = "0 0"
}

run_cases "partitions_map_onto_the_disk "{512,4096} iostat_counts_every_byte
