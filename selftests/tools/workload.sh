#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Profiles, and lives under a workload. "make agreement" has the whole comparison with real writes.

# shellcheck source=selftests/tools/lib.sh
. "$PCMEMU_TOP/selftests/tools/lib.sh"

CHIP=(size=128K cov=0.2)

# skewed FILE [HOT-PAGE]: 32 pages are written 100 times each, and the hot one 3,200 times more.
skewed() {
	awk -v hot="${2:-5}" 'BEGIN {
		print "fio version 2 iolog"
		for (i = 0; i < 3200; i++)
			printf "a write %d 4096\na write %d 4096\n", i % 32 * 4096, hot * 4096
	}' >"$1"
}

# life ARGUMENT...
life() {
	pcmctl sim --json "$@" | jq -e .bytes_to_worn_out
}

a_profile_describes_its_trace_and_stands_for_it() {
	skewed trace
	pcmctl profile trace -o saved --json 2>stderr |
		holds '.bytes_written == 6400 * 4096 and .footprint == 131072 and .skew == 16.5 and
			.flipped_share == 0.5 and .hottest_pages[0].page == 5 and
			.hottest_pages[0].writes == 3300 and .too_short == false'
	refuses grep warning stderr
	expect 'life from the profile' "$(life --workload saved)" = "$(life --workload trace)"
	fails_with 2 'would be overwritten' pcmctl profile trace -o trace

	head -n 50 trace >short
	pcmctl profile short 2>stderr
	grep 'too short to stand for a life' stderr
	pcmctl sweep --workload ./short seed=1..2 --json 2>stderr |
		holds 'all(.warnings[0] | startswith("short is too short"))'
	expect warnings "$(grep -c 'too short' stderr)" -eq 1
	pcmctl plan --workload short --bytes 1M scheme=ecp:6 --json |
		holds '.best.warnings[0] | contains("too short")'
}

a_damaged_profile_is_refused() {
	skewed trace
	pcmctl profile trace -o saved
	head -c -1 saved >short
	fails_with 1 'short: the profile is damaged' pcmctl sim --workload short
	cp saved flipped
	printf '\377\1' | dd of=flipped bs=1 seek=$(($(stat -c %s saved) - 20)) conv=notrunc
	fails_with 1 'damaged' pcmctl sim --workload flipped
	cp saved newer
	printf '\2' | dd of=newer bs=1 seek=8 conv=notrunc
	fails_with 1 'version 2 is newer' pcmctl sim --workload newer
}

a_released_profile_opens() {
	pcmctl profile "$PCMEMU_TOP/selftests/fixtures/v1.profile" --json |
		holds '.page_writes == 2048 and .hottest_pages[0].flipped_share < 0.25'
}

years_follow_the_rate() {
	skewed trace
	pcmctl sim --workload trace --rate 2T/d --runs 3 --json 2>stderr |
		holds '(.years_to_worn_out * 365 * 2 * pow(2; 40) / .bytes_to_worn_out - 1 | fabs) < 1e-9 and
			.ci95.years_to_worn_out > 0 and .bytes_to_first_retirement < .bytes_to_worn_out and
			(.config | test("size=128K spare=10% ")) and .curve[-1][1] < 0.9'
	refuses grep -e --exact stderr
	pcmctl sim --workload trace --json | holds '.years_to_worn_out == null'
	fails_with 2 'such as 50M/s' pcmctl sim --workload trace --rate 50M
	fails_with 2 'need --workload' pcmctl sim --rate 50M/s
	fails_with 2 'it needs size=128K' pcmctl sim --workload trace size=64K
}

a_hot_page_kills_the_disk_unless_it_is_levelled() {
	local plain leveller

	skewed trace 9
	pcmctl sim --workload trace "${CHIP[@]}" --json >plain.json
	holds '.killers[0].page == 9 and .killers[0].share > 0.99 and .per_run[0].first_killer == 9 and
		(.write_amplification - 1 | fabs) < 0.001' <plain.json
	plain=$(jq .bytes_to_worn_out plain.json)
	for leveller in start-gap security-refresh; do
		pcmctl sim --workload trace "${CHIP[@]}" level=$leveller,interval=10 --json |
			holds ".bytes_to_worn_out > 2.5 * $plain and .write_amplification > 1.08"
	done
	# A page that dies within one stay gains nothing.
	pcmctl sim --workload trace "${CHIP[@]}" level=start-gap,interval=1e9 --json |
		holds ".bytes_to_worn_out < 1.3 * $plain"
}

threads_change_nothing() {
	skewed trace
	pcmctl sim --workload trace level=start-gap --runs 2 --threads 1 --json >one
	pcmctl sim --workload trace level=start-gap --runs 2 --threads 5 --json >many
	cmp one many
}

unused_pages_are_spares_until_filled() {
	local short=("${CHIP[@]}" endurance=200) empty full

	printf 'fio version 2 iolog\na write 0 4096\n' >trace
	empty=$(life --workload trace "${short[@]}")
	full=$(life --workload trace "${short[@]}" --fill 100%)
	jq -en "$empty / $full | . > 6 and . < 8.5"
	pcmctl replay trace "${short[@]}" --loop --fill 100% --json 2>stderr |
		holds "(.bytes_written / $full - 1 | fabs) < 0.1 and .fullness == 1"
	pcmctl replay trace "${short[@]}" --passes 1e6 2>stderr
	grep -q 'refused' stderr
	grep -q '% full' stderr
}

a_replay_goes_on_from_a_snapshot() {
	printf 'fio version 2 iolog\na write 0 4096\n' >trace
	pcmctl replay trace "${CHIP[@]}" endurance=200 --fill 100% --passes 600 --save half.pcm
	pcmctl replay trace --from half.pcm --passes 1 --json |
		holds '.pages_retired >= 2 and .bytes_written == 601 * 4096 and .fullness == 1'
}

a_sweep_takes_workloads_as_an_axis_and_notices_a_change() {
	local sweep=(pcmctl sweep --workload a --workload '=b, c' 'level=none,start-gap' --dir runs)

	skewed a 1
	skewed '=b, c' 2
	"${sweep[@]}" --json | holds 'map(.killers[0].page) == [1, 1, 2, 2]'
	"${sweep[@]}" | grep -cF "\"'=b, c\"" | grep -x 2
	skewed a 3
	refuses "${sweep[@]}" --merge
	"${sweep[@]}" --jobs | (cd / && sh -e)
	"${sweep[@]}" --merge --json | holds 'map(.killers[0].page) == [3, 3, 2, 2]'
}

a_plan_finds_the_spares_that_a_life_needs() {
	local goal=(--workload trace --rate 1M/s) spare

	skewed trace
	spare=$(pcmctl plan "${goal[@]}" --capacity 128K --years 0.3 scheme=ecp:6 --json | jq .best.spare)
	pcmctl sim "${goal[@]}" spare=$((spare / 4096)) --json | holds '.years_to_worn_out >= 0.3'
	pcmctl sim "${goal[@]}" spare=$((spare / 4096 - 1)) --json | holds '.years_to_worn_out < 0.3'
}

a_plan_holds_where_spares_do_more_or_less_than_stand_by() {
	local chip=(--workload trace endurance=1e4) pages

	skewed trace
	pages=$(pcmctl plan "${chip[@]}" --bytes 500M scheme=payg --json | jq '.best.spare / 4096')
	pcmctl sim "${chip[@]}" scheme=payg spare="$pages" --json |
		holds '.bytes_to_first_loss >= 500 * 1048576'
	pcmctl plan "${chip[@]}" --bytes 500M scheme=ecp:6 retire=host,static --json |
		holds '.candidates[0].spare == null and (.best.config | contains("retire=static"))'
}

# agrees_with_exact ARGUMENT...
agrees_with_exact() {
	pcmctl sim --json "$@" --exact >exact.json
	# shellcheck disable=SC2016 # jq's variable
	pcmctl sim --json "$@" | holds '(.bytes_to_worn_out / $exact[0].bytes_to_worn_out - 1 | fabs) < 0.1 and
		(.write_amplification / $exact[0].write_amplification - 1 | fabs) < 0.02' \
		--slurpfile exact exact.json
}

discarded_cold_data_leaves_room() {
	awk 'BEGIN {
		print "fio version 2 iolog\na trim 0 49152"
		for (i = 0; i < 200; i++)
			printf "a write %d 4096\n", 49152 + i % 2 * 4096
	}' >trace
	agrees_with_exact --workload trace --fill 100% endurance=1000
}

# requests_agree REQUEST...: from the trace, and from its profile.
requests_agree() {
	{ echo 'fio version 2 iolog' && printf 'a %s\n' "$@"; } >trace
	agrees_with_exact --workload trace endurance=2000 spare=4
	pcmctl profile trace -o saved
	diff <(pcmctl sim --workload trace --json | jq .write_amplification) \
		<(pcmctl sim --workload saved --json | jq .write_amplification)
}

discards_cost_the_zeros_that_they_write() {
	requests_agree 'write 0 4096' 'trim 0 2048'{,,,,}
	requests_agree 'trim 0 2048' 'write 0 4096'
	requests_agree 'write 0 512' 'trim 512 3584'
	requests_agree 'write 0 512' 'trim 0 4096'
	requests_agree 'trim 0 4096' 'write 0 512'
}

zeros_in_cold_data_get_a_warning() {
	local sim=(pcmctl sim --workload trace --json) warned='any(.warnings[]; contains("writes of zeros"))'

	printf '%s\n' 'fio version 2 iolog' 'a write 0 4096' 'a trim 4096 2048' >trace
	"${sim[@]}" --fill 100% | holds "$warned"
	"${sim[@]}" | holds "$warned | not"
}

a_life_without_end_is_explained() {
	local sim=(pcmctl sim --workload trace endurance=100 --json) engine

	printf '%s W 0x0 0%s%0126d 0\n' 1 0 0 2 1 0 >trace
	for engine in '' --exact; do
		"${sim[@]}" meta_wear=off $engine |
			holds '.bytes_to_worn_out == null and (.warnings[0] | contains("never wears out"))'
	done
	"${sim[@]}" --exact | holds '.bytes_to_worn_out > 0'

	# One random byte in 256 flips nothing.
	printf '%s\n' 'fio version 2 iolog' 'a write 0 1' >trace
	life --workload trace endurance=2000 meta_wear=off spare=0 --exact
}

results_keep_workloads_and_methods_apart() {
	mkdir a b
	skewed a/trace
	skewed b/trace 6
	pcmctl sim --workload a/ --json | holds '.workload == "a"'
	pcmctl sweep --workload a/trace --workload b/trace --dir runs 2>stderr
	grep 'b/trace is called trace in the results' stderr
	pcmctl sweep --workload a/trace --fill 50% --dir runs
	pcmctl report runs
	expect labels "$(cut -d'"' -f4 report-files/summary.csv | tail -n +2 | sort -u | wc -l)" -eq 3
	grep -F 'fill=0.5 (version' report.html
}

a_report_answers_in_years() {
	skewed 'a <b>'
	pcmctl sweep --workload 'a <b>' level=none,start-gap --rate 10K/s --runs 2 --dir runs >table.csv
	pcmctl report runs
	grep -E 'level=none</b>, which wears out after [0-9.]+ years.*start-gap.*[0-9.]+×' report.html
	grep -F -- '--workload=a\&#32;\&#60;b\&#62; --rate 36864000/h' report.html
	grep -F 'Time (years)' report-files/workload-capacity.svg
	xmllint --noout report-files/workload-{life,capacity}.svg
	pcmctl report table.csv --baseline 2
	grep -E 'start-gap[^<]*</b>, which wears out after [0-9.]+ years' report.html

	pcmctl sim --workload 'a <b>' scheme=mask:64,cache=16 --json >no-rate.json
	pcmctl report runs no-rate.json
	grep -E 'which wears out after [0-9.]+ TiB' report.html
	grep 'Warning: .*fail cache' report.html
}

# warns SETTING...
warns() {
	pcmctl sim size=16K endurance=600 "$@" --json 2>stderr |
		holds '.warnings | map(select(contains("--exact"))) | length == 1'
	grep -F -- --exact stderr
	pcmctl sim size=16K endurance=600 "$@" --exact 2>stderr
	refuses grep -F -- --exact stderr
}

what_is_only_estimated_gets_a_warning() {
	warns scheme=rdis:16x32,cache=16
	warns scheme=aegis:17x31,coop=multi
	printf 'fio version 2 iolog\na write 0 4096\na trim 0 4096\n' >trace
	warns --workload trace
	fails_with 2 'only fast-forward' pcmctl replay trace scheme=bch:6,invert=integrated,limit=theorem
}

fast_forward_agrees_with_real_writes() {
	cd "$PCMEMU_TOP"
	python3 -B -m benchmarks.agreement --jobs 1 --every 7 4096 | tee "$OLDPWD/verdicts"
	expect 'cases that agree' "$(grep -c ^agrees "$OLDPWD/verdicts")" -ge 7
	python3 -B -m benchmarks.agreement --jobs 1 'hot-page 512' start-gap drm | grep ^agrees
	python3 -B -m benchmarks.agreement --jobs 1 records none static | grep ^agrees
	python3 -B -m benchmarks.agreement --jobs 1 counter none static | grep ^agrees
}

run_cases a_profile_describes_its_trace_and_stands_for_it a_damaged_profile_is_refused \
	a_released_profile_opens years_follow_the_rate \
	a_hot_page_kills_the_disk_unless_it_is_levelled threads_change_nothing \
	unused_pages_are_spares_until_filled a_replay_goes_on_from_a_snapshot \
	a_sweep_takes_workloads_as_an_axis_and_notices_a_change \
	a_plan_finds_the_spares_that_a_life_needs a_report_answers_in_years \
	a_plan_holds_where_spares_do_more_or_less_than_stand_by discarded_cold_data_leaves_room \
	discards_cost_the_zeros_that_they_write zeros_in_cold_data_get_a_warning \
	a_life_without_end_is_explained \
	results_keep_workloads_and_methods_apart \
	what_is_only_estimated_gets_a_warning fast_forward_agrees_with_real_writes
