#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# pcmctl sim and plan.

# shellcheck source=selftests/tools/lib.sh
. "$PCMEMU_TOP/selftests/tools/lib.sh"

# As holds, with near().
measures() {
	holds "def near(wanted; share): ((. / wanted - 1) | fabs) <= share; $1"
}

# With no variation every cell lasts its endurance, and flips in every second write.
equal_cells_give_the_calculated_life() {
	pcmctl sim size=16K cov=0 scheme=none --json >page.json
	measures '.mean_page_life | near(2e8; 1e-6)' <page.json
	holds '.writes_to_5pct == .writes_to_50pct and .overhead_bits == 0' <page.json
	pcmctl sim size=16K cov=0 scheme=none --write-width 512 --json |
		measures '.mean_page_life | near(64 * 2e8; 1e-6)'
	pcmctl sim size=16K cov=0 scheme=none spare=100% --json |
		measures '.writes_to_50pct | near(4e8; 1e-6)'
}

curves_fall_from_all_to_nothing() {
	local runs

	for runs in 1 3; do
		pcmctl sim size=256K --runs $runs --json |
			holds '[.curve, .survival] | all(.[0][1] == 1 and .[-1][1] == 0 and
				map(.[0]) == (map(.[0]) | sort) and
				map(.[1]) == (map(.[1]) | sort | reverse))'
	done
	expect 'CSV curve' "$(pcmctl sim size=64K --curve | head -n 2 | xargs)" = 'writes,capacity 0,1'
}

threads_change_nothing() {
	pcmctl sim size=128K --runs 2 --threads 1 --json >one
	pcmctl sim size=128K --runs 2 --threads 5 --json | cmp - one
}

# The factors are from a table of Student's distribution.
intervals_are_students() {
	local pair

	for pair in 2:12.706 3:4.303 6:2.571 31:2.042; do
		pcmctl sim size=8K seed=7 --runs "${pair%:*}" --json |
			measures "(.per_run | map(.mean_page_life)) as \$x | .runs as \$n |
				(\$x | add / \$n) as \$mean |
				(\$x | map(pow(. - \$mean; 2)) | add / (\$n - 1) / \$n | sqrt) as \$error |
				(.mean_page_life | near(\$mean; 1e-12)) and
				(.ci95.mean_page_life | near(${pair#*:} * \$error; 3e-4))"
	done
	pcmctl sim size=8K --json | holds '.ci95.mean_page_life == null'
}

a_run_is_the_chip_of_its_seed() {
	pcmctl sim size=16K seed=8 --json >alone.json
	pcmctl sim size=16K seed=7 --runs 2 --json |
		holds ".per_run[1] | .seed == 8 and . == \$alone[0].per_run[0]" --slurpfile alone alone.json
}

exact_writes_for_real() {
	pcmctl sim size=16K endurance=500 --exact --json |
		holds '.per_run[0].counters | .aged_writes == 0 and .page_writes > 1000'
}

progress_needs_a_terminal() {
	pcmctl sim size=64K >/dev/null 2>stderr
	[[ ! -s stderr ]] || fail "printed $(<stderr)"
	script -qec 'pcmctl sim size=64K' /dev/null | grep 'simulating: [0-9]*%'
}

bad_requests_exit_2() {
	fails_with 2 'a power of two' pcmctl sim --write-width 100
	fails_with 2 'never lose capacity' pcmctl sim retire=off
	fails_with 2 'only one of' pcmctl sim --json --csv
	fails_with 2 'needs --capacity' pcmctl plan --writes 1e9
	fails_with 2 'give --writes N, --until SHARE' pcmctl age pcm0
}

shortens_life() {
	local sim=(pcmctl sim size=64K --json "${@:3}") life

	life=$("${sim[@]}" "scheme=$1" | jq .mean_page_life)
	"${sim[@]}" "scheme=$1,$2" | holds ".mean_page_life | . < 0.995 * $life and . > 0.8 * $life"
}

other_readings_of_the_papers_give_up_sooner() {
	shortens_life aegis:17x31,coop=single tries=page
	shortens_life bch:6,invert=integrated limit=theorem
	shortens_life bch:6,invert=integrated limit=theorem cell=3lc
	fails_with 2 'needs coop=' pcmctl sim scheme=aegis:17x31,tries=page
	fails_with 2 'needs invert=integrated' pcmctl sim scheme=bch:6,limit=theorem
	fails_with 2 'with --exact' pcmctl sim scheme=bch:6,invert=integrated,limit=theorem --exact
}

plan_meets_the_tighter_of_its_goals() {
	local plan=(pcmctl plan size=16K cov=0 meta_wear=off --capacity 4M --json)

	"${plan[@]}" --writes 1e6 | holds '(.candidates | length) == 10 and
		(.best.config | contains("scheme=ecp:1 ")) and
		.best.physical_bytes == 4194304 * (512 + 11) / 512'
	"${plan[@]}" --writes 2e12 scheme=none | measures '.best.size / 4096 | near(2e12 / 2e8; 2e-4)'
}

plan_charges_for_all_that_is_stored() {
	local plan=(pcmctl plan size=16K cov=0 meta_wear=off --capacity 4M --writes 1e6 --json)

	"${plan[@]}" scheme=none | holds '.best | .controller_bytes == 4 * 1024 and
		.backing_bytes == 0 and .total_bytes == 4194304 + 4 * 1024'
	"${plan[@]}" scheme=ecp:6 retire=drm | holds '.best.physical_bytes == 4194304 * 9 / 8'
	"${plan[@]}" scheme=none retire=repram:dim2,buffer=1M | holds '.best |
		.physical_bytes == 4194304 * 9 / 8 and .controller_bytes > 1048576 and
		.controller_bytes < 1100000'
	"${plan[@]}" scheme=safer:32,cache=1000 | holds '.best.controller_bytes == 4096 + 6000'
	"${plan[@]}" scheme=aegis:17x31 scheme=aegis-rw:17x31 cov=0.25 |
		holds '.candidates[-1].controller_bytes > 1024 * 400 * 2'
	"${plan[@]}" scheme=none retire=repram:dim2,spill=on | holds '.best.backing_bytes == 0'
}

# The buffer would hold all the parity of the sample, but hardly any of the planned chip's.
a_sample_gets_its_share_of_a_buffer() {
	local plan=(pcmctl plan size=256K scheme=none cov=0.2 --capacity 4G --writes 2e14 --json)
	local dim2=retire=repram:dim2 bare

	bare=$("${plan[@]}" | jq .best.size)
	"${plan[@]}" $dim2 | measures ".best.size | near($bare; 0.05)"
	"${plan[@]}" $dim2,buffer=8G | holds ".best | .size < $bare / 2 and .controller_bytes > 8e9"
	"${plan[@]}" $dim2,spill=on | holds ".best | .size < $bare / 2 and .controller_bytes < 5e7 and
		.backing_bytes > .size / 4 and .backing_bytes <= .size / 2"
}

# The planned chip, simulated, has just the capacity asked for at the writes asked for.
a_plan_comes_true() {
	local size

	size=$(pcmctl plan scheme=ecp:2 size=4M --capacity 3M --writes 4e10 --json | jq .best.size)
	pcmctl sim scheme=ecp:2 size="$size" seed=2 --json |
		measures "[.curve[] | select(.[0] * $size / 4096 <= 4e10)][-1][1] * $size |
			near(3145728; 0.1)"
}

a_hopeless_plan_fails() {
	refuses pcmctl plan size=16K cov=1 scheme=none --capacity 1M --writes 1 --json >plan.json
	holds '.best == null and .candidates[0].physical_bytes == null' <plan.json
}

# shellcheck disable=SC2016 # for jq to expand
# Random data flips each of 2^26 cells in every second write.
totals_pass_64_bits() {
	pcmctl sim size=8M endurance=1e12 --json | measures '.mean_page_life as $life |
		.per_run[0].counters.cell_flips | . > pow(2; 64) and near($life * pow(2; 25); 0.05)'
}

run_cases equal_cells_give_the_calculated_life curves_fall_from_all_to_nothing \
	totals_pass_64_bits threads_change_nothing intervals_are_students a_run_is_the_chip_of_its_seed \
	exact_writes_for_real progress_needs_a_terminal bad_requests_exit_2 \
	plan_meets_the_tighter_of_its_goals a_plan_comes_true a_hopeless_plan_fails \
	plan_charges_for_all_that_is_stored a_sample_gets_its_share_of_a_buffer \
	other_readings_of_the_papers_give_up_sooner
