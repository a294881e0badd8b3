#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Traces that are compressed, in archives, in several files, or damaged.

# shellcheck source=selftests/tools/traces/lib.sh
. "$PCMEMU_TOP/selftests/tools/traces/lib.sh"

compression_changes_no_result() {
	local tool

	for tool in gzip bzip2 xz zstd; do
		$tool <"$MSR" >packed
		reads_as "$MSR" packed
		{ head -n 5 "$MSR" | $tool && tail -n +6 "$MSR" | $tool; } >joined
		reads_as "$MSR" - < <(cat joined)
		tar c -C "${MSR%/*}" msr.csv | $tool >archive
		reads_as "$MSR" archive
	done
}

several_files_make_one_trace() {
	local own=$SAMPLES/block/own-columns.csv

	mkdir days
	head -n 4 "$MSR" >days/2.csv
	tail -n +5 "$MSR" | gzip >days/10.csv.gz
	reads_as "$MSR" days/2.csv days/10.csv.gz
	reads_as "$MSR" 'days/*'
	pcmctl replay "$MSR" --json >whole
	gives replay ". == $(<whole)" days
	gives replay ". == $(<whole)" days/2.csv days/10.csv.gz size=64M
	split -l 5 "$own" part-
	reads_as "$own" part-a?
	asks 'a trace has one format' "$MSR" "$own"
	fails_with 2 'would be overwritten' pcmctl replay days --log days/10.csv.gz
}

a_clock_that_restarts_adds_up() {
	rows 0,8,512,w,0.5 0,8,512,w,2.5
	sed s/^0/1/ rows >other
	gives profile '.seconds == 4' rows rows
	gives profile '.seconds == 2' rows other --merge
}

an_archive_may_hold_other_things() {
	mkdir set
	printf '%s\n' 'These traces have rows such as' "$(head -n 1 "$MSR")" 'and so on,' 'to the' end \
		>set/README
	printf '0,536870912000\n1,42949672960\n' >set/device_size.csv
	printf '\0\5\26\7\0\2' >set/._demo_0.csv.gz
	gzip <"$MSR" >set/demo_0.csv.gz
	sed 's/demo,0/demo,1/; 1d' "$MSR" | gzip >set/demo_1.csv.gz
	tar czf set.tgz --sort=name set
	asks "'demo_0' and 'demo_1'" set.tgz
	reads_as "$MSR" set.tgz --only demo_0
	expect 'parts left out' "$(grep -c 'is left out: it is not a trace' stderr)" -eq 3
	tar cf none.tar set/README
	asks 'holds no trace' none.tar
	asks 'set/device_size.csv:1: ' "$MSR" set/device_size.csv
	sed '7s/,/ /' "$MSR" >set/README
	tar cf bad.tar set/README
	asks 'bad.tar(set/README):7: only 6 of 7 fields' bad.tar
}

many() {
	seq -f '0,%.0f,4096,w,1.5' "$1"
}

a_cut_file_is_refused() {
	local tool

	many 3000 >whole
	for tool in gzip bzip2 xz zstd; do
		$tool <whole >packed
		head -c -3 packed >short
		asks "short: the $tool data is cut short or damaged, near byte" short
		{ cat packed && tail -c +2 packed; } >joined
		asks "joined: the $tool data is cut short or damaged" joined
	done
	tar cf whole.tar whole
	head -c 20000 whole.tar >short
	asks 'short: the tar data is cut short' short
	head -c $((512 + ($(wc -c <whole) + 511) / 512 * 512)) whole.tar >short
	asks 'it has no end mark' short
	head -c -12 "$MSR" >short
	asks 'short:12: only 5 of 7 fields; the file is cut short' short
	head -c -4 "$SAMPLES/block/alibaba.csv" >short
	asks 'short:12: the file seems cut short' short
}

a_wrong_checksum_is_refused() {
	local file

	tar cf plain.tar -C "${MSR%/*}" msr.csv
	for file in "$MSR" plain.tar; do
		gzip <"$file" >packed
		{ head -c -8 packed && printf crc0 && tail -c 4 packed; } >wrong
		asks 'incorrect data check' wrong
	done
}

endless_input_is_refused() {
	local tool

	asks 'standard input:1: the line is longer' - < <(yes | tr -d '\n' | gzip -1)
	asks 'standard input:13: the line is longer' - < <(cat "$MSR" && yes | tr -d '\n')
	asks '/dev/zero:1: a zero byte' /dev/zero
	asks 'only comments and blanks' - < <(yes '')
	for tool in gzip xz 'tar c nest'; do
		cp "$MSR" nest
		for _ in {1..6}; do
			$tool <nest >outer
			mv outer nest
		done
		asks 'nested too deep' nest
	done
}

# 70,000 rows are more than are kept in memory between passes.
every_pass_is_the_same() {
	local count

	for count in 30 70000; do
		seq -f '0,%.0f,512,r,1.5' $count | sed '1~10s/r/w/' | zstd >packed
		pcmctl replay packed packed --compact size=auto --json | jq 'del(.trace, .passes)' >twice
		gives replay "del(.trace, .passes) == $(<twice)" packed --passes 2 --compact size=auto
		gives replay "del(.trace, .passes) == $(<twice)" - --compact size=auto \
			< <(cat packed packed)
	done
}

memory_follows_the_footprint() {
	# 20,000 pages, each in a megabyte of its own, ten times over.
	for _ in {1..10}; do
		seq -f '0,%.0f,4096,w,1.5' 8 2048 40960000
	done >scattered
	/usr/bin/time -f %M -o kib pcmctl profile scattered --json | holds '.footprint == 20000 * 4096'
	expect 'KiB of memory' "$(<kib)" -lt 32768
}

run_cases compression_changes_no_result several_files_make_one_trace \
	a_clock_that_restarts_adds_up an_archive_may_hold_other_things a_cut_file_is_refused \
	a_wrong_checksum_is_refused endless_input_is_refused every_pass_is_the_same \
	memory_follows_the_footprint
