#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Each fuzzer takes its seeds and a few inputs more, so that none rots between real runs.

# shellcheck source=selftests/tools/lib.sh
. "$PCMEMU_TOP/selftests/tools/lib.sh"

RUNS=200

fuzzes() {
	local work=$PWD

	# Its corpus goes beside it, and what earlier runs have found would only slow this one.
	ln -s "$PCMEMU_TOP/build/fuzz/$1" .
	(cd "$PCMEMU_TOP" && selftests/fuzz/run "$work/$1" 60 -runs=$RUNS -seed=1)
	grep -qE '^INFO: seed corpus: files: [1-9]' "$1.log"
	grep -q "^Done $RUNS runs" "$1.log"
}

cases=()
for source in "$PCMEMU_TOP"/selftests/fuzz/*_fuzzer.c; do
	cases+=("fuzzes $(basename "$source" _fuzzer.c)")
done
run_cases "${cases[@]}"
