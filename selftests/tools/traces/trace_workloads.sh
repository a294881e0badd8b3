#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Fitting a trace to a disk, and traces as workloads.

# shellcheck source=selftests/tools/traces/lib.sh
. "$PCMEMU_TOP/selftests/tools/traces/lib.sh"

FAR=$SAMPLES/block/msr-far.csv
FRAIL=(endurance=300 cov=0.1)

a_trace_says_which_size_it_needs() {
	fails_with 2 'the trace needs size=52552K; give size=auto' pcmctl replay "$MSR" size=1M
	gives replay '.config | test("size=52552K ")' "$MSR" size=auto
	fails_with 2 'the trace needs size=52552K' pcmctl replay "$MSR" size=52548K
	fails_with 2 'even packed' pcmctl replay "$FAR" --compact size=8K
	fails_with 2 'needs replay or --workload' pcmctl create --dry-run size=auto
	fails_with 2 'needs replay or --workload' pcmctl sim size=auto
}

a_huge_disk_is_not_simulated_unawares() {
	rows op,offset_bytes,bytes W,$(((1 << 40) - 4096)),4096
	# With more than 32 GiB of RAM it starts, and is stopped by the limit on memory.
	(ulimit -v 1000000 && refuses pcmctl sim --workload rows 2>stderr)
	grep -e --compact stderr
}

packing_keeps_order_and_overlap() {
	rows op,offset_bytes,bytes W,$((5 << 50)),8192 W,$(((1 << 41) + 512)),512 R,$((1 << 42)),1 \
		W,$(((5 << 50) + 4096)),4096 D,$((1 << 40)),$((1 << 41))
	asks 'past 1T, the largest disk; give --compact' rows
	fails_with 2 'give --compact' pcmctl replay rows size=auto
	printf '%s\n' op,offset_bytes,bytes W,8192,8192 W,512,512 R,4096,1 W,12288,4096 D,0,4096 >packed
	reads_as packed rows --compact
	pcmctl replay packed size=16K --json | jq 'del(.trace)' >expected
	gives replay "del(.trace) == $(<expected)" rows --compact size=auto
}

every_write_to_a_hot_page_counts() {
	{
		echo op,lba,sectors
		printf 'W,0,8\n%.0s' {1..600}
		printf '%s\n' W,0,1 W,0,8 D,0,8 W,0,8 W,0,8
	} >rows
	gives profile '.page_writes == 604 and .bytes_written == 603 * 4096 + 512 and
		.bytes_held == 4096' rows
}

# fiu SECTOR DIGEST...: a write of 4 KiB.
fiu() {
	printf '1 7 nfsd %u 8 W 6 0 ' "$1"
	printf '%032x' "${@:2}"
	echo
}

equal_digests_flip_nothing() {
	local flips

	fiu 0 1 >once
	flips=$(pcmctl replay once cov=0 --json | jq .cell_flips)
	expect flips "$flips" -gt 15000
	{ fiu 0 1 && fiu 0 1 && fiu 8 1; } >again
	gives replay ".cell_flips == 2 * $flips and .data == \"trace\"" again cov=0
	gives replay ".cell_flips > 2.8 * $flips" again cov=0 --random-data
	gives profile '.flipped_share == 0' again
	{ fiu 0 {1..8} && fiu 0 {1..7} 9; } >one-sector
	gives replay '.cell_flips - 16384 | . > 1600 and . < 2500' one-sector cov=0
	gives profile '.flipped_share * 16 | . > 0.9 and . < 1.1' one-sector
	fiu 0 {1..16} | sed 's/ 8 W/ 16 W/' >long
	{ fiu 0 {1..8} && fiu 8 {9..16}; } >halves
	gives replay ".trace.writes == 1 and .cell_flips == $(pcmctl replay halves --json |
		jq .cell_flips)" long
}

# Past its first 2,048 pages, a profile follows digests and not bits.
digests_count_on_a_large_footprint_too() {
	{
		seq -f "1 7 nfsd %.0f 8 W 6 0 $(printf %032x 1)" 8 8 20000
		fiu 0 1 && fiu 0 1 && fiu 0 2 && fiu 0 2
	} >large
	gives profile '.hottest_pages[0] | .page == 0 and .writes == 4 and .flipped_share == 0.25' large
}

a_compressed_trace_gives_years() {
	local trace=$SAMPLES/block/msr-gzip.csv.gz rate

	gives profile true "$trace" --compact -o msr.profile
	rate=$(jq .rate result)
	gives sim "(.years_to_worn_out * $rate * 365 * 86400 / .bytes_to_worn_out - 1 | fabs) < 1e-6" \
		--workload msr.profile
	mv result from-profile
	gives sim ".years_to_worn_out == $(jq .years_to_worn_out from-profile)" --workload "$trace" \
		--compact size=auto
	grep 'read as msr' stderr
	fails_with 2 'is a profile' pcmctl sim --workload msr.profile --compact
	gives plan '.candidates | length == 1' --workload "$FAR" --compact --bytes 1G scheme=ecp:6
}

replay_and_sim_agree_on_digests() {
	local life

	{ fiu 0 1 && fiu 0 1 && fiu 0 2 && fiu 8 3; } >rows
	gives replay '.stopped == "worn-out"' rows --loop size=32K "${FRAIL[@]}"
	life=$(jq .bytes_written result)
	gives sim ".bytes_to_worn_out == $life" --workload rows size=32K "${FRAIL[@]}" --exact
	gives sim "(.bytes_to_worn_out / $life - 1 | fabs) < 0.1" --workload rows size=32K "${FRAIL[@]}"
}

a_sweep_passes_the_options_on() {
	local sweep=(pcmctl sweep --workload 'day-*' --compact size=auto 'scheme=ecp:1,ecp:2'
		--columns "volume=1,op=2,offset=3:bytes,size=4:bytes,time=5:us")

	split -l 9 "$SAMPLES/block/alibaba-multi.csv" day-
	fails_with 2 'with --merge-volumes' "${sweep[@]}" --dir runs
	"${sweep[@]}" --only 7 --dir runs --jobs | (cd / && sh)
	"${sweep[@]}" --only 7 --dir runs --merge >stored
	"${sweep[@]}" --only 7 | cmp stored -
	refuses "${sweep[@]}" --only 41 --dir runs --merge
	"${sweep[@]}" --merge-volumes --dir runs --jobs | sh
	"${sweep[@]}" --merge-volumes --dir runs --merge >merged
	"${sweep[@]}" --merge | cmp merged -
	refuses cmp merged stored
}

the_manual_can_be_followed() {
	local commands line

	commands=$(awk -f "$PCMEMU_TOP/selftests/tutorials/commands.awk" \
		"$PCMEMU_TOP/Documentation/how-to/traces.rst")
	cp "$SAMPLES/block/msr-gzip.csv.gz" hm_0.csv.gz
	tar czf alibaba.tar.gz -C "$SAMPLES/block" alibaba-multi.csv
	bzip2 <"$SAMPLES/block/spc-lower.spc" >day-1.spc.bz2
	bzip2 <"$SAMPLES/block/spc-upper.spc" >day-2.spc.bz2
	while read -r line; do
		[[ $line != *'# fails' ]] || line="refuses $line"
		eval "$line" </dev/null
	done <<<"${commands//\\$'\n'/}" >output
	grep -E '^years_to_worn_out +[0-9.]+ years' output
}

run_cases every_write_to_a_hot_page_counts \
	the_manual_can_be_followed a_huge_disk_is_not_simulated_unawares \
	a_trace_says_which_size_it_needs packing_keeps_order_and_overlap \
	equal_digests_flip_nothing digests_count_on_a_large_footprint_too \
	a_compressed_trace_gives_years replay_and_sim_agree_on_digests \
	a_sweep_passes_the_options_on
