#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Each published format of trace, and telling them apart.

# shellcheck source=selftests/tools/traces/lib.sh
. "$PCMEMU_TOP/selftests/tools/traces/lib.sh"

each_sample_gives_its_totals() {
	local file format writes written reads read end options

	# shellcheck disable=SC2086 # options are words
	while IFS=$'\t' read -r file format writes written reads read end options; do
		gives profile ".format == \"$format\" and .bytes_written == $written and (.trace |
			[.writes, .reads, .bytes_read, .highest_byte] == [$writes, $reads, $read, $end])" \
			"$SAMPLES/$file" $options
		gives replay ".bytes_written == $written and .bytes_read == $read" - --compact $options \
			< <(cat "$SAMPLES/$file")
		[[ -z $options ]] || asks "${options%% *}" "$SAMPLES/$file"
	done < <(grep -v '^#' "$SAMPLES/expected.tsv")
}

every_format_has_a_sample() {
	pcmctl replay --help | sed -n '/^Formats:/,/^$/s/^  \([^ ]*\).*/\1/p' | sort >listed
	{ grep -v '^#' "$SAMPLES/expected.tsv" | cut -f2 && printf '%s\n' fio ssdsim; } | sort -u |
		diff listed -
	reads_as "$SAMPLES/block/ssdsim.trace" "$SAMPLES/block/ssdsim.trace" --format ssdsim
	asks "did you mean 'msr'" "$MSR" --format mrs
	asks 'msr.csv:1: 7 fields, where 5 are expected (read as alibaba)' "$MSR" --format alibaba
}

# lasts SECONDS ROW...
lasts() {
	rows "${@:2}"
	gives profile "(.seconds - $1 | fabs) < 1e-4 and .rate == .bytes_written / .seconds" rows
}

times_are_in_each_formats_unit() {
	local md5=154cd2aad7185ddaee82ec3ffee5a5b2

	lasts 2.5 128200000000000000,a,0,Write,0,512,1 128200000025000000,a,0,Read,0,512,1
	lasts 2.5 0,8,512,w,1.25 0,8,512,w,3.75
	lasts 2.5 0,W,0,512,1578900000000000 0,W,0,512,1578900002500000
	lasts 3 1538600000,8,8,1,7 1538600003,8,8,1,7
	lasts 2.5 "1000000000 1 a 8 8 W 6 0 $md5" "3500000000 1 a b 8 8 W 6 0 $md5"
	lasts 2.5 '1000000000 0 8 8 0' '3500000000 0 8 8 0'
	lasts 2.5 '1000.0 0 8 8 0' '3500.0 0 8 8 0'
	lasts 3 1,100,2a,512,8 1,103,2a,512,8
	lasts 2.5 1456400000.25,0.1,W,2,0,512 1456400002.75,0.1,W,2,0,512
	lasts 2.5 '8,0 0 1 0.5 7 Q W 0 + 8 [a]' '8,0 0 2 3.0 7 Q W 0 + 8 [a]'
	lasts 3.5 'fio version 3 iolog' '0 f write 0 512' '2500000 f write 0 512' \
		'fio version 3 iolog' '0 f write 0 512' '1000000 f write 0 512'
}

doubtful_times_are_pointed_out() {
	rows '10 0 8 8 0' '35 0 8 8 0'
	gives profile '.rate == null' rows
	grep 'ns (--format mqsim) or ms (--format disksim)' stderr
	gives profile '.seconds > 0.0249 and .seconds < 0.0251' rows --format disksim
	gives profile true "$SAMPLES/block/mqsim.trace"
	grep 'taken as ns' stderr
	cat "$MSR" "$MSR" >twice
	gives profile true twice
	grep 'times jump back' stderr
	{ seq -f '0,8,512,w,%.1f' 30 && echo 0,8,512,w,900.5; } >paused
	gives profile true paused
	grep 'one pause' stderr
}

two_readings_get_a_question() {
	rows 1538600000,16,1,1,1 1538600001,16,1,0,1 1538600001,16,1,1,1
	asks '--format tencent' rows
	grep -- '--format mqsim' stderr
	gives profile '.trace.writes == 2' rows --format tencent
	gives profile '.trace.writes == 0' rows --format mqsim

	tr ' ' , <"$SAMPLES/block/mqsim.trace" >commas
	asks 'separator does not; give --format mqsim' commas
	reads_as "$SAMPLES/block/mqsim.trace" commas --format mqsim
	rows '1000 0 4096 4096 0' '9000 0 8192 512 0'
	asks '--columns offset=3:bytes|sectors,size=4:bytes' rows
	gives profile '.bytes_written == 4608' rows --format mqsim --columns offset=3:bytes,size=4:bytes
	awk -F, -v OFS=, '{ $2 *= 512 } 1' "$SAMPLES/block/tencent.csv" >in-bytes
	asks '--format tencent, and if they are, --columns offset=2:bytes' in-bytes
	reads_as "$SAMPLES/block/tencent.csv" in-bytes --format tencent --columns offset=2:bytes
}

other_tables_are_not_taken_for_a_format() {
	local row

	for row in '7,W,4096,512,99' '7 W 0x1000 4096' '4096 write 512' '7 4096 W' '4096 W' \
		'7,8,512,W,1' '1,a,0,Write,0,512,1' '1,2,28,512,9' '0x1000 W 512' '41,W,4096,0,5'; do
		rows "$row"
		asks --columns rows
	done
	rows 'R 0,0,1,2,4096,8'
	asks 'DRAM coordinates' rows
}

blkparse_counts_in_sectors_or_bytes() {
	local bytes=$SAMPLES/blktrace/blkparse-bytes.txt

	grep ' + ' "$bytes" >events
	asks '--format blkparse for sectors, or --format blkparse-bytes' events
	reads_as "$bytes" events --format blkparse-bytes
	gives profile '.bytes_written == 512 * 90112' "$bytes" --format blkparse
	grep 'looks like blkparse-bytes' stderr
	rows '8,0 0 1 0.0 7 Q W 0 + 1024 [a]' ' Reads Queued: 0, 0KiB  Writes Queued: 1, 512KiB'
	gives profile '.bytes_written == 524288' - < <(gzip <rows)
	{ seq -f '8,0 0 1 %.1f 7 Q W 0 + 512 [a]' 3000 && echo '8,0 0 1 3001.0 7 Q W 0 + 8 [a]'; } >late
	gives profile '.format == "blkparse" and .trace.writes == 3001' late
}

blktrace_files_are_merged_by_time() {
	local stem=$SAMPLES/blktrace/percpu

	pcmctl replay "$stem-dump.bin" --json | jq 'del(.trace.skipped, .rows_skipped)' >dump
	tar cf both.tar -C "${stem%/*}" percpu.blktrace.1 percpu.blktrace.0
	gives replay "del(.trace.skipped, .rows_skipped) == $(<dump)" "$stem".blktrace.{1,0}
	gives replay "del(.trace.skipped, .rows_skipped) == $(<dump)" "$stem"
	gives replay "del(.trace.skipped, .rows_skipped) == $(<dump)" both.tar
	asks 'may hold the same requests' "$stem" "$stem-dump.bin"
	gives profile true "$stem.blktrace.0"
	grep 'only 1 of the 2 files' stderr
	gives profile '.trace.writes == 2 and .bytes_written == 16384' \
		"$SAMPLES/blktrace/single.blktrace.0" --action D
	head -c 900 "$SAMPLES/blktrace/single.blktrace.0" >short
	asks 'short: byte 873: the file is cut short' short
}

# Version 8: a write of 4096 bytes at sector 16, queued on device 8,16, with a payload.
blktrace_has_longer_records_too() {
	printf '%b' '\x08tae' '\0\0\0\0' '\0\0\0\0\0\0\0\0' '\x10\0\0\0\0\0\0\0' '\0\x10\0\0' \
		'\x07\0\0\0' '\x01\0\x12\0\0\0\0\0' '\x10\0\x80\0' '\0\0\0\0' '\0\0\x02\0' \
		'\0\0\0\0\0\0\0\0\0\0\0\0' ab >one
	cat one one >two
	gives profile '.trace | .writes == 2 and .highest_byte == 12288' two --only 8,16
}

nvmain_tells_empty_data_from_empty_old_data() {
	local ones

	printf -v ones %0128d 0
	ones=${ones//0/f}
	rows NVMV1 "1 W 0x0 $ones  0"
	gives replay '.data == "trace" and .cell_flips == 512' rows
	rows NVMV1 "1 W 0x0  $ones 0"
	gives replay '.data == "generated"' rows
}

skipped_rows_are_counted_by_their_reason() {
	local spc=$SAMPLES/block/spc-multi.spc

	gives replay '.trace.skipped == {"of size 0": 1, "of other volumes": 10} and
		.rows_skipped == 11' "$spc" --only 1
	pcmctl replay "$spc" --merge | grep -x 'trace: spc, 9 writes, 5 reads; 1 row skipped: 1 of size 0'
	pcmctl profile "$MSR" | grep 'msr, 8 writes, 4 reads; 0 rows skipped'
}

mixed_volumes_are_listed() {
	local mixed=$SAMPLES/block/alibaba-multi.csv

	asks '--only VOLUME' "$mixed"
	expect list "$(awk '$2 ~ /^[0-9]+$/ { printf "%s %s %s %s; ", $2, $3, $4, $5 }' stderr)" = \
		'41 7 151552 2; 903 3 70144 1; 7 2 16384 3; '
	asks 'no reads, writes or discards for 4' "$mixed" --only 4
	grep ' 903 ' stderr
	sed 's/demo,0/demo,1/' "$MSR" | cat "$MSR" - >two
	asks "'demo_0' and 'demo_1'" two
	reads_as "$MSR" two --only demo_1
	reads_as "$MSR" two --only DEMO,0
	asks 'names no volumes' "$SAMPLES/block/cloudphysics.csv" --only 1
}

a_damaged_row_is_refused_where_it_is() {
	sed '5s/,6856704,/,,/' "$MSR" >bad
	asks 'bad:5: the offset is missing' bad
	sed '1s/Write/Wrote/' "$MSR" >bad
	asks "bad:1: operation 'wrote'" bad
	sed '5s/,6856704,/,6.8567E+06,/' "$MSR" >bad
	asks 'bad:5: offset' bad
	sed 's/^[0-9]*/1.282E+17/' "$MSR" >bad
	asks 'do without it: --columns time=none --format msr' bad
	gives profile '.bytes_written == 153088' bad --columns time=none --format msr
	rows 'fio version 2 iolog' 'f,write,,,0,512'
	asks "rows:2: 'write' takes" rows
	rows '0x40 WRITE 1' '0x80 READ 2' '0xc0 WR 3'
	asks 'rows:3: DRAMsim3 would take' rows
}

run_cases each_sample_gives_its_totals every_format_has_a_sample \
	times_are_in_each_formats_unit doubtful_times_are_pointed_out \
	two_readings_get_a_question other_tables_are_not_taken_for_a_format \
	blkparse_counts_in_sectors_or_bytes blktrace_files_are_merged_by_time \
	blktrace_has_longer_records_too nvmain_tells_empty_data_from_empty_old_data \
	skipped_rows_are_counted_by_their_reason mixed_volumes_are_listed \
	a_damaged_row_is_refused_where_it_is
