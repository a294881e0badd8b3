#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# pcmctl gives the same results on emulated processors that lack the newer instructions.

# shellcheck source=selftests/tools/lib.sh
. "$PCMEMU_TOP/selftests/tools/lib.sh"

CHIP=(size=8K spare=100% endurance=30 cov=0.2)
# The first x86-64, with nothing after SSE2.
BASELINE=qemu64,-sse3,-cx16,-lahf-lm

# agrees CPU ARGUMENT...
agrees() {
	pcmctl "${@:2}" >native
	qemu-x86_64 -cpu "$1" "$(command -v pcmctl)" "${@:2}" >emulated
	[[ -s native ]]
	cmp native emulated
}

# wears_out_on CPU SETTING...
wears_out_on() {
	printf '%s\n' 'fio version 2 iolog' 'f write 0 8192' 'f write 512 512' 'f read 0 8192' >trace
	agrees "$1" replay trace "${CHIP[@]}" "${@:2}" --passes 200
}

every_choice_runs_on_the_baseline() {
	local choice

	for choice in scheme={none,sec,ecp:6,bch:4,safer:32,aegis:23x23,rdis:16x32} \
		encode={fnw:32,flipmin,cafo:8x8} cell={3lc,4lc} level={start-gap,security-refresh} \
		'retire=drm scheme=none'; do
		wears_out_on $BASELINE "$choice"
		agrees $BASELINE sim "${CHIP[@]}" "$choice" --csv
	done
}

run_cases every_choice_runs_on_the_baseline 'wears_out_on Nehalem' 'wears_out_on max,-avx2' \
	'wears_out_on max,-popcnt' 'wears_out_on max,-xsave' 'wears_out_on max'
