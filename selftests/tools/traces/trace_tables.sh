#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# A user's own table as a trace.

# shellcheck source=selftests/tools/traces/lib.sh
. "$PCMEMU_TOP/selftests/tools/traces/lib.sh"

OWN=$SAMPLES/block/own-columns.csv

columns_go_by_number_or_name() {
	tail -n +2 "$OWN" >bare
	asks --columns bare
	reads_as "$OWN" bare --columns time=1:us,op=2,offset=3:sectors,size=4:512
	{ echo 'When,Kind,Where,How Many' && cat bare; } >named
	reads_as "$OWN" named --columns 'time=when:us,op=Kind,offset=where:sectors,size=how many:sectors'
	gives profile '.bytes_written == 12 * 64' bare --columns op=all-writes,offset=3:bytes,bytes=64
	asks 'also needs size=4:bytes|sectors' bare --columns op=2,offset=3:sectors,size=4
	asks 'the row has only 4 fields' bare --columns op=2,offset=3:sectors,size=5:bytes
	asks 'both the offset and the size' bare --columns op=2,offset=3:sectors,size=3:bytes
	asks 'no column of that name' named --columns op=type
	asks 'the unit is bytes' bare --columns op=2,offset=3:ms,size=4:bytes
	asks 'allowed: time, op' bare --columns ofset=3
}

a_header_that_names_its_units_needs_no_flag() {
	local header

	for header in 'Time (us),Type,Offset [sectors],Size in sectors' \
		'TimestampUsec,RW,StartSector,nr_sector' '# time_us,operation,LBA,len_sectors'; do
		sed "1s/.*/$header/" "$OWN" >renamed
		reads_as "$OWN" renamed
	done
	awk -F, -v OFS=, 'NR == 1 { print "size_kib,note,offset_bytes,op,ts_us"; next }
		{ print $4 * 2, "a b", $3 * 512, $2, $1 }' "$OWN" >reordered
	gives profile '.bytes_written == 4 * 86016' reordered
}

a_header_that_leaves_doubt_gets_a_question() {
	rows time,op,offset,size 5,1,8,8 9,0,8,16
	asks '--columns write=0|1,offset=3:bytes|sectors,size=4:bytes|sectors' rows
	gives profile '.bytes_written == 16 and .rate == null' rows \
		--columns write=0,offset=3:bytes,size=size:bytes
	grep 'its times have no unit' stderr
	rows op,lba,sectors,bytes W,8,8,4096
	asks "both 'sectors' and 'bytes' may be the size" rows
	rows op,lba,blocks W,8,8
	asks 'size=3:bytes|sectors' rows
	sed '1i time (ns) device offset (bytes) size type' "$SAMPLES/block/mqsim.trace" >rows
	asks 'rows:1: a header that is not right over its columns' rows
	rows where,op,lba,sectors C,W,8,8 D,W,8,8
	asks 'add action=1 or action=none' rows
	rows k,a,b 1,W,8,16
	asks 'no header is over all' rows --columns op=2,offset=a:sectors,size=b:sectors
	# These rows are Alibaba's, but not under this header.
	sed '1i dev,op,lba,sectors,ts_us' "$SAMPLES/block/alibaba.csv" >rows
	gives profile '.bytes_written == 512 * 22528' rows
	sed -i '1s/.*/dev,op,offset,len,ts/' rows
	asks 'or give --format alibaba' rows
}

a_spreadsheet_changes_no_result() {
	local clean

	for clean in "$OWN" "$MSR" "$SAMPLES/block/systor17.csv"; do
		{
			printf '\xef\xbb\xbfTrace of 3 March 2024;;;\r\n;;;\r\n'
			sed -E 's/,/;/g; s/\./,/g; s/[^;]+/"&"/g; s/$/\r/; 4i ;;;\r' "$clean"
		} >saved
		reads_as "$clean" saved
		grep 'saved:1: skipped as a title' stderr
		tr , '\t' <"$clean" | iconv -t UTF-16 >tabbed
		reads_as "$clean" tabbed
	done
	sed '1s/$/,remark/; 3s/$/,"two\nlines, ""#1"""/' "$OWN" >remarks
	reads_as "$OWN" remarks
	awk -F, 'NR > 1 { $0 = sprintf("%e,%s,%.18e,%.1f", $1, $2, $3, $4) } 1' "$OWN" >floats
	reads_as "$OWN" floats
	{ head -n 6 "$OWN" && sed 2,6d "$OWN"; } >joined
	reads_as "$OWN" joined
}

what_would_shift_a_column_is_refused() {
	sed '2s/116240/116,240/' "$OWN" >bad
	asks 'bad:2: 5 fields, where 4 are expected' bad
	sed '3s/33264//' "$OWN" >bad
	asks 'bad:3: the offset is missing' bad
	sed '3s/33264/#N\/A/' "$OWN" >bad
	asks "bad:3: offset '#n/a'" bad
	sed '3s/33264/33.000/' "$OWN" >bad
	asks 'ambiguous' bad
	sed '$a Total,,,400' "$OWN" >bad
	asks 'bad:14: the operation is missing' bad
}

a_request_counts_once_in_any_layout_of_blkparse() {
	local custom=$SAMPLES/blktrace/blkparse-custom.txt columns=time=1,op=3,offset=4:sectors,size=5:bytes

	gives profile '.trace.writes == 4' "$custom" --columns $columns
	grep 'action=2' stderr
	gives profile '.trace.writes == 12' "$custom" --columns $columns,action=none
}

times_may_be_dates() {
	rows time,op,lba,sectors '2024-02-28 23:59:59.5,write,0,8' 2024-02-29T01:00:02+01:00,read,0,8
	gives profile '.seconds == 2.5' rows
}

the_users_marks_are_heeded() {
	rows 0,0,8 0,8,8 1,8,8
	gives profile '.trace | .writes == 2 and .discards == 1' rows \
		--columns op=1,offset=2:sectors,size=3:sectors,write=0,discard=1
	fails_with 2 'write=1: that marks a discard too' pcmctl profile rows \
		--columns op=1,offset=2:sectors,size=3:sectors,write=1,discard=1
	rows '0.5 0 0 8 0' '1.5 0 8 8 0' '2.5 0 8 8 1'
	gives profile '.trace.writes == 1' rows --format disksim --columns write=1
	rows 1,5,2a,512,0 1,6,28,512,0
	gives profile '.trace.writes == 2' rows --format cloudphysics --columns op=all-writes
}

a_column_of_names_is_the_volume() {
	local heading

	for heading in device_name filename 'File name' path; do
		rows "$heading,op,lba,sectors" sda,W,0,8 sdb,W,0,8
		asks "I/O to both 'sda' and 'sdb'" rows
	done
}

run_cases columns_go_by_number_or_name a_header_that_names_its_units_needs_no_flag \
	a_header_that_leaves_doubt_gets_a_question a_spreadsheet_changes_no_result \
	what_would_shift_a_column_is_refused a_request_counts_once_in_any_layout_of_blkparse \
	times_may_be_dates the_users_marks_are_heeded a_column_of_names_is_the_volume
