#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# stress-ng's file stressors verify their data while cells stick and pages retire under them.

# shellcheck source=selftests/device/lib.sh
. "$PCMEMU_TOP/selftests/device/lib.sh"

# A page lasts a handful of writes. The spares cost no RAM until they are used.
FRAIL=(spare=400% endurance=10 cov=0.25)
LEAST_RETIRED=200
MOST_ROUNDS=20

# They count operations, not seconds, so that a fast machine does not use up the spares.
# hdd bypasses the page cache, and so checks what the disk holds.
HDD=(--hdd 2 --hdd-ops 200 --hdd-bytes 1M --hdd-write-size 16K --hdd-opts 'direct,wr-seq,rd-seq')
STRESSORS=(
	"${HDD[@]}"
	--readahead 1 --readahead-ops 200 --readahead-bytes 1M
	--msync 1 --msync-ops 50 --msync-bytes 1M
	--fallocate 1 --fallocate-ops 2 --fallocate-bytes 1M
	--rename 1 --rename-ops 100
)

# stress-ng can find wrong data, and yet end with status 0 and a word of success.
stress() {
	stress-ng --verify --metrics-brief --temp-path $MNT "$@" 2>&1 | tee report &&
		grep -q ' successful run completed' report &&
		! grep -qE 'stress-ng: (fail|error):|skipping' report
}

survives_stress() {
	local disk stuck retired round

	disk=$(pcmctl create size=32M "${FRAIL[@]}")
	mkfs.ext4 -q -b 4096 "$disk"
	mount -t ext4 "$disk" $MNT
	# A file at rest, which no neighbour's retirement may touch.
	head -c 1M /dev/urandom >$MNT/verify.still
	sync -f $MNT
	stuck=$(counter "$disk" stuck_cells) retired=$(counter "$disk" pages_retired)

	for ((round = 1; round <= MOST_ROUNDS; round++)); do
		stress --seed $round "${STRESSORS[@]}"
		(($(counter "$disk" pages_retired) < retired + LEAST_RETIRED)) || break
	done
	stuck=$(($(counter "$disk" stuck_cells) - stuck))
	retired=$(($(counter "$disk" pages_retired) - retired))
	say "$stuck cells stuck and $retired pages were retired by round $round"
	expect 'cells stuck under stress-ng' $stuck -gt 0
	expect 'pages retired under stress-ng' $retired -ge $LEAST_RETIRED
	ext4_is_intact "$disk"
	expect_counter "$disk" read_errors -eq 0
}

# Or else the case above could not fail.
stress_ng_notices_corruption() {
	local disk first page

	disk=$(make_small ext4 cov=0.1 scheme=none retire=off)
	first=$(dumpe2fs "$disk" | sed -nE 's/^  Free blocks: (.* )?([0-9]+)-2047$/\2/p')
	for ((page = first; page < 2048; page++)); do
		printf '%s\n' "$page,"{800,801},1
	done >faults
	pcmctl inject "$disk" --map faults
	mount -t ext4 "$disk" $MNT
	refuses stress "${HDD[@]}"
	grep -m 1 'incorrect data found' report
}

run_cases survives_stress stress_ng_notices_corruption
