#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Snapshot files, good and bad.

# shellcheck source=selftests/tools/lib.sh
. "$PCMEMU_TOP/selftests/tools/lib.sh"

FIXTURES=$PCMEMU_TOP/selftests/fixtures
GOOD=$FIXTURES/v1-ecp.pcm
HEADER=12

refused() {
	fails_with 1 "$1" pcmctl restore --dry-run bad.pcm
}

# overwrite OFFSET BYTES
overwrite() {
	cp --no-preserve=mode "$GOOD" bad.pcm
	printf %b "$2" | dd of=bad.pcm bs=1 seek="$1" conv=notrunc status=none
}

# repack FILE [ZSTD-OPTION...]
repack() {
	{ head -c $HEADER "$GOOD" && zstd -qc "$@"; } >bad.pcm
}

version_1_files_keep_their_counters() {
	local file

	for file in "$FIXTURES"/v1-*.pcm; do
		pcmctl restore --dry-run --json "$file" |
			holds ". as \$now | \$saved[0] | to_entries | all(.value == \$now[.key])" \
				--slurpfile saved "${file%.pcm}.json"
	done
}

damage_is_named() {
	overwrite 0 X
	refused 'bad.pcm: not a pcmemu snapshot'
	overwrite $(($(stat -c %s "$GOOD") - 4)) 'XXXX'
	refused "doesn't match checksum"
	overwrite 2000 'XXXX'
	refused 'the snapshot is damaged'
	head -c -1 "$GOOD" >bad.pcm
	refused 'cut short'
	cat "$GOOD" "$GOOD" >bad.pcm
	refused 'more after its end'
	: >bad.pcm
	refused 'it is empty'
}

a_newer_version_is_refused() {
	overwrite 8 '\x03'
	refused 'format version 3 is newer'
}

a_sound_frame_does_not_excuse_its_contents() {
	tail -c +$((HEADER + 1)) "$GOOD" | zstd -qd >image
	repack image --no-check
	refused 'lacks a size or a checksum'
	truncate -s -5 image
	repack image
	refused 'it ends too soon'
}

run_cases \
	version_1_files_keep_their_counters \
	damage_is_named \
	a_newer_version_is_refused \
	a_sound_frame_does_not_excuse_its_contents
