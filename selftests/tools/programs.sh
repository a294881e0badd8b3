#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Policy programs, thresholds and their score, in the simulator.

# shellcheck source=selftests/tools/lib.sh
. "$PCMEMU_TOP/selftests/tools/lib.sh"

RETIRE=$PCMEMU_TOP/userspace/examples/policies/retire.py
DRM=$PCMEMU_TOP/userspace/examples/policies/drm.py
SMALL=(size=64K endurance=1000 cov=0.2)
LIFE='del(.config, .policy, .policy_digest, .plugin, .plugin_digest, .per_run)'

# Half of the writes go to one of 16 pages.
make_trace() {
	echo 'fio version 2 iolog' >trace
	for page in {0..15}; do
		printf 'a write %d 4096\n' 0 $((page * 4096))
	done >>trace
}

sim() {
	pcmctl sim --json "$@" 2>>stderr
}

# agree KEY PERCENT FILE FILE
agree() {
	holds "(.$1 / \$other[0].$1 - 1 | fabs) < $2 / 100" --slurpfile other "$4" <"$3"
}

# answering JQ-FILTER: a program that turns each event into orders, and keeps a copy of it.
answering() {
	echo "tee events | jq -c --unbuffered '[$1]'"
}

a_program_lives_as_long_as_the_threshold() {
	local how

	make_trace
	for how in '' '--workload trace spare=8' '--workload trace spare=8 level=start-gap'; do
		# shellcheck disable=SC2086 # several words
		set -- size=64K $how
		sim "$@" --policy "$RETIRE 20" >program
		sim "$@" retire=threshold,faults=20 >built-in
		diff <(jq "$LIFE" program) <(jq "$LIFE" built-in)
		holds '.pages_retired_early >= 8 and .uncorrectable_avoided == .pages_retired_early' <program
	done
	refuses grep -e --exact stderr
}

a_program_that_does_nothing_changes_nothing() {
	sim size=64K spare=2 --policy "$(answering empty)" >program
	diff <(jq "$LIFE" program) <(sim size=64K spare=2 | jq "$LIFE")
	jq -s . events | holds '.[0].type == "disk" and .[0].pages == 18 and
		(.[1:] | map(.time) | . == sort and last > 0) and
		(map(select(.type == "corrected" and .page == 3)) |
			length > 50 and (map(.new_faults) | add) == last.page_faults and
			(map(.margin) | min) == 0 and (map(.errors) | add) > last.page_writes / 2)'
}

# fast_forward_agrees_with_exact KEY SETTING...
fast_forward_agrees_with_exact() {
	make_trace
	sim "${SMALL[@]}" --runs 2 "${@:2}" >fast
	sim "${SMALL[@]}" --runs 2 "${@:2}" --exact >exact
	agree "$1" 5 fast exact
	agree pages_retired_early 5 fast exact
	agree capacity_given_up 10 fast exact
}

a_program_agrees_with_exact_and_with_replay() {
	fast_forward_agrees_with_exact writes_to_50pct --policy "$RETIRE 10"
	sim "${SMALL[@]}" spare=4 --workload trace --policy "$RETIRE 10" >fast
	pcmctl replay trace "${SMALL[@]}" spare=4 --loop --policy "$RETIRE 10" --json |
		jq '.bytes_to_worn_out = .bytes_written' >real
	agree bytes_to_worn_out 5 fast real
	agree capacity_given_up 10 fast real
	holds '.pages_retired_early == 4 and .uncorrectable_writes == 1' <real
}

the_pairing_program_does_what_drm_does() {
	sim size=256K cov=0.2 scheme=none --policy "$DRM" >program
	sim size=256K cov=0.2 scheme=none retire=drm >built-in
	agree writes_to_death 5 program built-in
	holds '.per_run[0].counters.groups_formed > 32' <program
}

a_window_follows_the_rate() {
	local policy=retire=threshold,errors=50,window=24h

	sim size=64K cov=0.2 $policy --rate 1M/s | holds '.pages_retired_early == 16'
	refuses grep -e --exact stderr
	# Only the last few pages, which share all the writes, get 50 in a day.
	sim size=64K cov=0.2 $policy --rate 64K/h | holds '.pages_retired_early | . > 0 and . <= 7'
	grep 'too slowly.*--exact' stderr
	sim size=64K cov=0.2 $policy --rate 1K/h >/dev/null
	grep 'clock stopped' stderr
}

a_program_can_count_errors_under_fast_forward() {
	local count='select(.type == "corrected") |
		if .new_faults > 0 and .page_faults == 1 then {action: "remind", errors: 49}
		else {action: "retire", page} end'

	sim size=64K cov=0.2 --policy "$(answering "$count")" >program
	agree mean_page_life 0.001 program <(sim size=64K cov=0.2 retire=threshold,errors=50)
}

# orders_are_judged OPTION...
orders_are_judged() {
	local orders='select(.type == "corrected" and .page == 0 and .page_faults == 1 and .new_faults > 0) |
		{action: "retire", page: 99, to: null}, {action: "pair", pages: [1, 2]},
		{action: "migrate", page: 0, to: 1}, {action: "migrate", page: 0, to: 17}'

	make_trace
	sim "${SMALL[@]}" spare=2 "$@" --policy "$(answering "$orders")" |
		holds '.bytes_moved == 4096 * (.pages_retired_late + 1)'
	jq -s 'map(select(.type == "refused"))' events | holds 'map(.order.action) ==
		["retire", "pair", "migrate"] and (.[0].reason | test("page 99 does not exist"))'
}

# breaks TEXT COMMAND
breaks() {
	fails_with 1 "$1" pcmctl sim size=16K --policy-timeout 1 --runs 2 --policy "$2"
}

a_broken_program_ends_the_run() {
	breaks 'exited with status 3 with no answer; the event was '\''{"type":"corrected"' \
		'read -r a; echo []; read -r a; exit 3'
	breaks 'exited with status 127' ./no-such-program
	breaks 'signal 9' 'kill -9 $$'
	breaks "timed out: no whole line in 1 s: '['" 'printf [; sleep 100'
	breaks "more than one line for an event: '[]' and then '[]'" 'yes []'
	breaks 'a line of over' 'cat /dev/zero'
	breaks "answered 'hello': not JSON" 'echo hello; cat >/dev/null'
	breaks "answered '[] []': not JSON" 'echo [] []; cat >/dev/null'
	breaks 'an array of orders' 'echo {}; cat >/dev/null'
	breaks '"action" must be' "$(answering '{action: "burn"}')"
	breaks '"page" needs a whole number' "$(answering '{action: "retire", page: -1}')"
	breaks '"dest" is no key of "migrate"; allowed: action, page, to' \
		"$(answering '{action: "migrate", page: 0, dest: 1}')"
	breaks '"page" is no key of "remind"' "$(answering '{action: "remind", errors: 9, page: 0}')"
	breaks 'without end' "$(answering '{action: "retire", page: 99}, {action: "retire", page: 98}')"
	breaks "more than one line for an event: 'bye'" "$RETIRE; echo bye"
}

wrong_uses_are_named() {
	make_trace
	fails_with 2 'needs retire=external' pcmctl sim retire=drm --policy "$RETIRE"
	fails_with 2 'needs retire=external' pcmctl sweep retire=drm,static --policy "$RETIRE"
	fails_with 2 'needs retire=external' pcmctl replay trace retire=drm --policy "$RETIRE"
	fails_with 2 'need --exact' pcmctl sim retire=threshold,errors=2 --write-width 512
	fails_with 2 'needs --policy' pcmctl attach pcm0
	pcmctl sim size=16K retire=external 2>&1 >/dev/null | grep 'warning: .* no program'
	pcmctl replay trace retire=external 2>&1 >/dev/null | grep 'warning: .* no program'
}

a_sweep_notices_a_changed_program() {
	local sweep=(pcmctl sweep size=32K retire=static retire=external --dir runs
		--policy 'python3 mine.py 20')

	cp "$RETIRE" mine.py
	"${sweep[@]}" >first
	"${sweep[@]}" --merge | cmp - first
	sed -i 's/>= limit/>= limit + 20/' mine.py
	refuses "${sweep[@]}" --merge
	"${sweep[@]}" --jobs >list
	expect jobs "$(wc -l <list)" -eq 1
	(cd / && sh) <list
	"${sweep[@]}" --merge --json | holds 'map(.faults_per_page)[1] == 40'
	pcmctl report runs --output runs.html
	expect versions "$(grep -c '<h2.*mine.py 20 (version' runs.html)" -eq 2
}

# build_plugin FAULTS
build_plugin() {
	cat >wary.c <<-END
		#include "core/plugin.h"

		static u64 hear(struct pcm_policy *policy, struct pcm_io *io,
				const struct pcm_corrected *error)
		{
			return error->page_faults < $1 ? PCM_NEVER : 0;
		}

		static const struct pcm_policy_ops wary = {
			.kind = { .name = "wary", .summary = "Retires early" },
			.corrected = hear,
		};

		PCM_PLUGIN("A test", .policy = &wary);
	END
	cc -shared -fPIC -D_GNU_SOURCE -I"$PCMEMU_TOP"/{module,userspace/kernel/include} wary.c -o wary.so
}

a_plugin_hears_errors_and_a_sweep_notices_its_change() {
	local sweep=(pcmctl sweep "${SMALL[@]}" retire=wary --plugin wary.so --dir runs --json) faults

	for faults in 10 20; do
		build_plugin $faults
		diff <("${sweep[@]}" | jq ".[0] | $LIFE") \
			<(sim "${SMALL[@]}" retire=threshold,faults=$faults | jq "$LIFE")
	done
	diff <("${sweep[@]}" --exact | jq ".[0] | $LIFE") \
		<(sim "${SMALL[@]}" retire=threshold,faults=20 --exact | jq "$LIFE")
}

a_report_names_the_plugin_or_says_that_it_cannot() {
	local sweep=(pcmctl sweep size=16K retire=wary --plugin ./wary.so --dir runs)

	build_plugin 10
	"${sweep[@]}" >table.csv
	pcmctl report runs
	grep -A1 'This repeats it' report.html | grep -F -- ' --plugin=wary.so</pre>'
	pcmctl report table.csv
	grep 'a plug-in that the source does not name' report.html
}

the_report_plots_the_scores() {
	pcmctl sweep size=64K page_cov=0.2 retire=static retire=threshold,faults=5 \
		retire=threshold,margin=0 --dir runs >table.csv
	jq -s 'sort_by(.capacity_given_up)' runs/*.json | holds 'map(.pages_retired_late) == [16, 0, 0] and
		(.[2] | .given_up_curve | first[1] == 0 and last[1] == 1) and
		(.[2].capacity_given_up - (1 - .[2].mean_page_life / .[0].mean_page_life) | fabs) < 0.02'
	for source in runs table.csv; do
		pcmctl report $source --output out.html
		grep -q 'Errors avoided against capacity given up' out.html
		expect marks "$(grep -c 'retire=' out*/policies.svg)" -ge 3
	done
}

run_cases a_program_lives_as_long_as_the_threshold a_program_that_does_nothing_changes_nothing \
	'fast_forward_agrees_with_exact writes_to_50pct retire=threshold,margin=1 page_cov=0.2' \
	'fast_forward_agrees_with_exact mean_page_life retire=threshold,errors=200 cell=4lc' \
	'fast_forward_agrees_with_exact bytes_to_worn_out retire=threshold,faults=9,cap=25% spare=8 --workload trace' \
	a_program_agrees_with_exact_and_with_replay the_pairing_program_does_what_drm_does \
	a_window_follows_the_rate a_program_can_count_errors_under_fast_forward \
	orders_are_judged 'orders_are_judged --exact' 'orders_are_judged --workload trace' \
	a_broken_program_ends_the_run wrong_uses_are_named a_sweep_notices_a_changed_program \
	a_plugin_hears_errors_and_a_sweep_notices_its_change the_report_plots_the_scores \
	a_report_names_the_plugin_or_says_that_it_cannot
