#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# pcmctl replay, with each format of trace.

# shellcheck source=selftests/tools/lib.sh
. "$PCMEMU_TOP/selftests/tools/lib.sh"

BLKPARSE=$PCMEMU_TOP/selftests/tools/data/sdb.blkparse
printf -v ZEROS %0128d 0
ONES=${ZEROS//0/F}

# replays CONDITION ARGUMENT...
replays() {
	pcmctl replay --json "${@:2}" >result 2>stderr || fail "$(<stderr)"
	(holds "$1" <result) || fail "$(<result)"
}

iolog() {
	printf '%s\n' 'fio version 2 iolog' "$@"
}

fio_and_replay_count_the_same_bytes() {
	local counts

	fio --name=job --filename='a file' --size=256k --rw=randrw --bsrange=512-16k --fsync=4 \
		--write_iolog=real.iolog --output-format=json >fio.json
	counts=$(jq -r '.jobs[0] |
		".bytes_written == \(.write.io_bytes) and .bytes_read == \(.read.io_bytes)"' fio.json)
	replays "$counts and .bytes_written > 0 and .data == \"generated\"" real.iolog
	grep 'generated random data' stderr
	mv result first
	sed -E '1s/3/2/; 2,$s/^[0-9]+ //' real.iolog | replays true -
	cmp first result
}

fio_actions_and_files() {
	iolog 'a add' 'b add' 'a open' 'a write 0 8192' 'a wait 500 0' 'a trim 0 4096' \
		'b write 0 512' 'a sync 0 0' 'a close' >two
	fails_with 2 "two:8: I/O to both 'a' and 'b'" pcmctl replay two
	replays '.bytes_written == 8192 and .bytes_discarded == 4096' two --only A
	replays '.bytes_written == 8704' two --merge
	fails_with 2 'no reads, writes or discards for c' pcmctl replay two --only c
}

blkparse_counts_each_request_once() {
	local once='.bytes_written == 5120 and .bytes_read == 8192 and .bytes_discarded == 4096'

	replays "$once and .format == \"blkparse\"" "$BLKPARSE"
	replays "$once" "$BLKPARSE" --action C --only 8,16
	grep -v ' Q ' "$BLKPARSE" >issued
	replays "$once" issued
	grep 'replaying its D events' stderr
	fails_with 2 'try --action D' pcmctl replay - <issued
}

blkparse_1_3_ends_with_a_date() {
	replays '.bytes_written == 16384 and .bytes_read == 32768 and .bytes_discarded == 1048576' \
		"${BLKPARSE%/*}/1.3.blkparse"
}

a_file_name_may_hold_separators() {
	local names=('a,b' 'a b' 'a;b' 'a, b' 'a,,b' 'a,' ',a' 'a"b' a) i

	iolog >log
	for i in "${!names[@]}"; do
		echo "${names[i]} write 0 $((512 * (i + 1)))" >>log
	done
	sed '1s/2/3/; 2,$s/^/7 /' log >timed
	for i in "${!names[@]}"; do
		replays ".bytes_written == 512 * ($i + 1)" log --only "${names[i]}"
		replays ".bytes_written == 512 * ($i + 1)" timed --only "${names[i]}"
	done
	fails_with 2 "log:3: I/O to both 'a,b' and 'a b'" pcmctl replay log
	iolog '"a,b",write,0,512' 'a,write,0,1024' >saved.csv
	replays '.bytes_written == 512' saved.csv --only a,b
	replays '.bytes_written == 1024' saved.csv --only a
}

nvmain_data_is_what_wears() {
	printf 'NVMV1\n1 W 0x1040 %s %s 0\n2 W 107F %s %s 1\n3 R 0xAbC0 %s %s 0' "$ONES" "$ZEROS" \
		"${ONES%??}f0" "$ONES" "$ZEROS" "$ZEROS" >v1
	replays '.cell_flips == 516 and .bytes_written == 128 and .bytes_read == 64 and
		.data == "trace"' v1 cov=0
	[[ ! -s stderr ]]
	printf '1 W 0x0 %s 0\n2 W 0x40 0x00000000 0\n' "$ZEROS" >v0
	replays '.data == "mixed" and .generated_writes == 1 and .cell_flips > 200' v0
	replays '.data == "generated" and .hottest_page == 1' v1 --random-data
}

other_spellings_give_the_same_result() {
	local trace spelling

	iolog 'f write 4096 512' 'f read 0 1024' >fio
	printf 'NVMV0\n7 W 0xc0 %s 0\n' "$ONES" >nvmain
	for trace in fio nvmain "$BLKPARSE"; do
		pcmctl replay --json "$trace" >plain
		{ printf '# a comment\n\n' && sed 's/$/  \r/' "$trace"; } | iconv -t UTF-16 >windows
		tr '[:lower:]' '[:upper:]' <"$trace" | sed -E 's/^ +//; s/ +/\t/g' >upper
		sed -E 's/^ +//; s/[ ,]+/;/g' "$trace" >semicolons
		for spelling in windows upper semicolons; do
			pcmctl replay --json $spelling | cmp plain -
		done
	done
}

# refuses_line TEXT FIRST-LINE SECOND-LINE
refuses_line() {
	printf '%s\n' "${@:2}" >bad
	fails_with 2 "bad:2: $1" pcmctl replay bad
}

errors_name_the_line_and_the_cause() {
	local event='8,0 0 1 0.0 7 Q' fio='fio version 2 iolog'

	refuses_line 'expected FILE ACTION' "$fio" 'f wirte 0 512'
	refuses_line "'write' takes an offset and a length" "$fio" 'f write 4,096 512'
	refuses_line "offset '-1' is not" "$fio" 'f write -1 512'
	refuses_line "timestamp 'f' is not" 'fio version 3 iolog' 'f write 0 512'
	refuses_line '512 bytes at offset 67108864 go past the end' "$fio" 'f write 67108864 512'
	replays '.bytes_written == 512' bad --wrap
	refuses_line "expected 'SECTOR + COUNT" "$event W 0 + 8 [a]" "$event W 0 8 [a]"
	refuses_line "expected blkparse's default" "$event W 0 + 8 [a]" '8,0 0 1 0.0'
	refuses_line 'the data has 126 hex digits' NVMV0 "1 W 0 ${ONES%??} 0"
	refuses_line "address '0xg' is not" NVMV0 "1 W 0xg $ONES 0"
	refuses_line "operation 'x' is not" NVMV0 "1 X 0 $ONES 0"
	refuses_line '4 fields' NVMV0 "1 W 0 $ONES"
	refuses_line 'unknown version' '' NVMV2
	refuses_line 'not the start of' '' 'page,cell'
	fails_with 2 'is empty' pcmctl replay /dev/null
	fails_with 2 'would be overwritten' pcmctl replay bad --log bad
}

a_loop_ends_at_wear_out() {
	local frail=(size=64K spare=25% endurance=100 cov=0.1)

	iolog 'f write 0 4096' >hot
	replays '.state == "worn-out" and .stopped == "worn-out" and .write_errors == 1 and
		.pages_retired == 20 and .bytes_written == (.passes - 1) * 4096' hot --loop "${frail[@]}"
	replays '.stopped == "corrupt-write"' hot --loop "${frail[@]}" retire=off
	replays '.passes == 3 and .most_page_writes == 3 and .stopped == "end"' hot --passes 3
	fails_with 2 'only a regular file' pcmctl replay - --loop <hot
	echo "1 W 0 $ONES 0" >same
	fails_with 1 'would never wear the disk out' pcmctl replay same --loop
	printf '%s W 0x0 0%s%0126d 0\n' 1 0 0 2 1 0 >toggle
	fails_with 1 'flipped only metadata' pcmctl replay toggle --loop endurance=100 meta_wear=off
	# One random byte in 256 flips nothing.
	iolog 'f write 0 1' >byte
	replays '.stopped == "worn-out"' byte --loop size=4K spare=0 endurance=2000
}

# A hot page uses up one free page after another, so its end can be foreseen.
the_log_projects_the_life() {
	iolog 'f write 0 4096' >hot
	replays true hot --loop size=256K endurance=100 cov=0.1 --log log.csv
	awk -F, -v life="$(jq .bytes_written result)" '
		NR == 1 { for (i = 1; i <= NF; i++) at[$i] = i; next }
		{ total = ($at["bytes_written"] + $at["projected_bytes_left"]) / life }
		$at["projection"] == "wear" { bounds++; bad += total < 1 }
		$at["pages_retired"] > 20 { estimates++; bad += total < 0.9 || total > 1.1 }
		END { exit bad || !bounds || !estimates }' log.csv
}

a_long_trace_is_streamed() {
	local trace

	exec {trace}< <(iolog && yes "/$ZEROS$ZEROS read 0 512" | head -n 200000)
	(ulimit -d 16384 && replays '.accesses == 200000' - size=1M <&$trace)
}

outputs_are_checked_first() {
	iolog 'f write 0 4096' >hot
	echo size=1M >chip.conf
	fails_with 1 'absent/disk.pcm: No such file' pcmctl replay hot --save absent/disk.pcm
	fails_with 1 'hto: No such file' pcmctl replay hto --log log
	fails_with 2 'out is the log' pcmctl replay hot --log ./out --save out
	fails_with 2 'is the settings file' pcmctl replay hot --config chip.conf --log chip.conf
	fails_with 2 'hot is the trace' bash -c 'pcmctl replay - --save hot <hot'
	expect files "$(echo *)" = 'chip.conf hot out stderr stdout'
}

saving_follows_a_link() {
	iolog 'f write 0 4096' >hot
	touch disk.pcm
	ln -s disk.pcm link
	replays true hot --save link
	[[ -L link ]]
	pcmctl restore --dry-run disk.pcm
	rm disk.pcm
	fails_with 1 'cannot follow the link' pcmctl replay hot --save link
}

a_message_clears_the_progress_line() {
	iolog 'f wirte 0 512' >bad
	refuses script -qec 'pcmctl replay bad' /dev/null >screen
	grep -F $'\r\e[Kpcmctl: bad:2: ' screen
}

a_second_interrupt_ends_a_stalled_replay() {
	local replay status=0

	mkfifo pipe
	pcmctl replay pipe &
	replay=$!
	exec 3>pipe
	kill $replay
	sleep 1
	kill $replay
	exec 3>&-
	wait $replay || status=$?
	expect status $status -eq 143
}

count_weak_gives_the_same_disk_or_warns() {
	local figures='del(.config, .memory_used, .pages_unsure, .warnings)'
	local replay=(pcmctl replay trace size=16K endurance=2000 --json)

	iolog 'f write 0 16384' >trace
	"${replay[@]}" --passes 500 >all.json
	"${replay[@]}" --passes 500 count=weak >weak.json 2>stderr
	holds '.stuck_cells > 20 and .pages_unsure == 0 and .warnings == null' <weak.json
	expect figures "$(jq -c "$figures" weak.json)" = "$(jq -c "$figures" all.json)"
	refuses grep count=weak stderr

	"${replay[@]}" --loop count=weak --save weak.pcm --log weak.csv >weak.json 2>stderr
	holds '.pages_unsure > 0 and (.warnings[0] | contains("no longer sure"))' <weak.json
	grep 'warning: count=weak is no longer sure' stderr
	pcmctl report weak.pcm
	grep 'Warning: count=weak is no longer sure' report.html
	grep 'no map of cells' report.html
	pcmctl report weak.csv
	grep 'Warning: count=weak is no longer sure' report.html
	"${replay[@]}" --passes 500 count=weak retire=threshold,faults=3 |
		holds '.pages_retired_early > 0 and (.warnings[0] | contains("capacity given up"))'
	pcmctl sim --exact size=16K endurance=300 count=weak weak_cells=1 --json |
		holds '.per_run[0].counters | .stuck_cells > 100 and .pages_unsure == 0'
}

a_replay_tells_only_of_what_it_did() {
	awk 'BEGIN { print "fio version 2 iolog"; while (i++ < 200) print "a write 0 4096" }' >hot
	pcmctl replay hot size=4K spare=0 endurance=20 --loop --json |
		holds '.trace | .partial and .writes < 200'
	pcmctl replay hot size=8K endurance=20 cov=0.1 retire=off --save damaged.pcm --json |
		holds '.corrupt_writes > 0 and .trace.partial == false'
	printf '%s\n' 'fio version 2 iolog' 'a write 4096 4096' >cold
	pcmctl replay cold --from damaged.pcm --passes 3 --json | holds '.stopped == "end"'
}

run_cases count_weak_gives_the_same_disk_or_warns fio_and_replay_count_the_same_bytes fio_actions_and_files \
	blkparse_counts_each_request_once nvmain_data_is_what_wears \
	other_spellings_give_the_same_result errors_name_the_line_and_the_cause \
	a_loop_ends_at_wear_out the_log_projects_the_life a_long_trace_is_streamed \
	outputs_are_checked_first saving_follows_a_link \
	a_message_clears_the_progress_line a_replay_tells_only_of_what_it_did \
	a_second_interrupt_ends_a_stalled_replay \
	blkparse_1_3_ends_with_a_date a_file_name_may_hold_separators
