#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# pcmctl sweep: grids, resuming, and job lists.

# shellcheck source=selftests/tools/lib.sh
. "$PCMEMU_TOP/selftests/tools/lib.sh"

GRID=(size=16K 'scheme=ecp:2,bch:4,invert=separate' seed=1..3)
# shellcheck disable=SC2016 # meant to stay text
AWKWARD='it'\''s $(touch run) `touch run` "a" {} {=1=} %j \ *'

rows_are_those_of_sim() {
	pcmctl sweep "${GRID[@]}" --runs 2 >table.csv
	expect lines "$(wc -l <table.csv)" -eq 7
	pcmctl sim size=16K scheme=bch:4,invert=separate seed=3 --runs 2 --csv >last.csv
	sed -n '1p;$p' table.csv | cmp - last.csv
	grep -F ',"bch:4,invert=separate",' last.csv
	pcmctl sim size=16K scheme=ecp:2 seed=2 --json >second.json
	pcmctl sweep "${GRID[@]}" --json | holds ".[1] == \$sim[0]" --slurpfile sim second.json
}

grids_in_any_spelling() {
	local wanted text

	wanted=$(pcmctl sweep --dry-run scheme=ecp:{1,2} cov={0.1,0.2})
	expect points "$(sort -u <<<"$wanted" | wc -l)" -eq 4
	for text in 'scheme=ecp:1..2\ncov=0.1,0.2' 'scheme = ecp:1 ecp:2 cov = 0.1 | 20% | 0.2' \
		'\xef\xbb\xbf"Scheme";"ECP:1";"ecp:2"\r\n;;\r\ncov;0.1;0.2;\r\n' \
		'scheme,ecp:1,ecp:2\rcov\t0.1 # low\rcov\t0.2'; do
		printf %b "$text" >grid
		expect "$text" "$(pcmctl sweep --dry-run --grid grid)" = "$wanted"
	done
	wanted=$(pcmctl sweep --dry-run scheme=ecp:1..2 cov=0.3 0.4)
	expect overridden "$(pcmctl sweep --dry-run --grid grid cov=0.3 cov=0.4)" = "$wanted"
}

a_bad_grid_runs_nothing() {
	local pair

	for pair in "cov=0,1/'0,1' is ambiguous" "endurance=5,000/'5,000' is ambiguous" \
		"endurance,800,\"1,500\"/'1,500' is ambiguous" \
		'line;64,128/ambiguous' 'seed=5..1/a range goes up' 'endurance=1e3..1e5/a range' \
		'cov,line/cov has no values' "sede=1/did you mean 'seed'" '0.1/unknown setting' \
		'scheme=ecp:2,epc:6/scheme=epc:6' 'seed=1..1000000/more than 10000'; do
		printf 'size=16K\n%s\n' "${pair%/*}" >grid
		fails_with 2 "${pair#*/}" pcmctl sweep --grid grid --dir runs
		grep '^pcmctl: grid:2: ' stderr
	done
	fails_with 2 'need --dir' pcmctl sweep seed=1 --jobs
	[[ ! -e runs ]] || fail 'made the folder'
}

a_killed_sweep_resumes() {
	local grid=(size=16K seed=1..8) limit=1024 stored

	pcmctl sweep "${grid[@]}" >wanted.csv
	# SIGXFSZ kills it at the third row, however the machine is loaded.
	truncate -s $((limit * 1024 - $(head -n 3 wanted.csv | wc -c))) full.csv
	(ulimit -c 0 -f $limit && exec pcmctl sweep "${grid[@]}" --dir runs >>full.csv) || true
	stored=(runs/*.json)
	expect 'points stored' ${#stored[@]} -eq 3
	refuses pcmctl sweep "${grid[@]}" --dir runs --merge >partial.csv
	expect 'lines merged' "$(wc -l <partial.csv)" -eq 4

	touch -d @0 "${stored[0]}"
	truncate -s 100 "${stored[1]}"
	pcmctl sweep "${grid[@]}" --dir runs 2>stderr | cmp - wanted.csv
	grep damaged stderr
	expect 'time of a finished point' "$(stat -c %Y "${stored[0]}")" -eq 0
	pcmctl sweep "${grid[@]}" --dir runs --jobs >job.list
	expect 'jobs left' "$(<job.list)" = ''
	expect 'jobs of another method' \
		"$(pcmctl sweep "${grid[@]}" --dir runs --jobs --runs 2 | wc -l)" -eq 8
}

gnu_parallel_runs_the_job_list() {
	local sweep=(pcmctl sweep "${GRID[@]}" endurance=200 --runs 2 --exact --write-width 16384)

	"${sweep[@]}" --dir "$AWKWARD" --jobs >job.list
	HOME=$PWD parallel -j 2 <job.list
	"${sweep[@]}" --dir "$AWKWARD" --merge >merged.csv
	"${sweep[@]}" | cmp - merged.csv
	[[ ! -e run ]] || fail 'the name of the folder was run'
	fails_with 2 'line break' "${sweep[@]}" --dir $'two\nlines' --jobs
}

# selftests/slurm/run submits one to Slurm itself.
a_slurm_array_covers_every_point() {
	local task

	pcmctl sweep "${GRID[@]}" --dir "$AWKWARD" --slurm >array.sh
	grep -x '#SBATCH --array=0-5' array.sh
	refuses sh array.sh
	for task in {0..5}; do
		SLURM_ARRAY_TASK_ID=$task sh array.sh
	done
	pcmctl sweep "${GRID[@]}" --dir "$AWKWARD" --merge

	pcmctl sweep size=4K seed=1..1003 --dir large --slurm >array.sh
	grep -x '#SBATCH --array=0-999' array.sh
	expect 'distinct jobs' "$(grep seed= array.sh | sort -u | wc -l)" -eq 1003
}

run_cases rows_are_those_of_sim grids_in_any_spelling a_bad_grid_runs_nothing \
	a_killed_sweep_resumes gnu_parallel_runs_the_job_list a_slurm_array_covers_every_point
