#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# benchmarks/fio, as far as it goes with no disk. device/workbench.sh wears one out.

# shellcheck source=selftests/tools/lib.sh
. "$PCMEMU_TOP/selftests/tools/lib.sh"

wear_out_checks_everything_first() {
	local wear_out=$PCMEMU_TOP/benchmarks/fio/wear-out job

	fails_with 2 "no job 'zipff.fio'" "$wear_out" zipff seed=1
	fails_with 2 "did you mean 'ecp'" "$wear_out" zipf seed=1 scheme=epc:6
	fails_with 2 'repeats an earlier one' "$wear_out" zipf seed=1 scheme=ecp:6
	fails_with 2 'allowed: 1 to 100' "$wear_out" --fill 0 zipf seed=1
	fails_with 2 'is not empty' "$wear_out" --output . zipf seed=1
	[[ ! -e wear-out-results ]]
	for job in "${wear_out%/*}"/*.fio; do
		DEV=disk fio --parse-only --warnings-fatal "$job"
	done
}

run_cases wear_out_checks_everything_first
