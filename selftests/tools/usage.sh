#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# pcmctl's command line, and what it does with no module.

# shellcheck source=selftests/tools/lib.sh
. "$PCMEMU_TOP/selftests/tools/lib.sh"

every_command_has_help() {
	local command

	expect commands "$(commands | wc -l)" -ge 7
	for command in $(commands); do
		pcmctl "$command" --help >help
		grep "^Usage: pcmctl $command " help
		fails_with 2 "unknown option '--frobnicate'" pcmctl "$command" --frobnicate
	done
}

create_help_lists_every_setting() {
	local word

	pcmctl create --help >help
	for word in $(settings); do
		grep "^  $word=" help
	done
}

bad_usage_exits_2() {
	fails_with 2 Usage pcmctl
	fails_with 2 "did you mean 'status'" pcmctl stauts
	fails_with 2 'needs DEV' pcmctl status
	fails_with 2 "unexpected 'pcm1'" pcmctl destroy pcm0 pcm1
	fails_with 2 'not a whole PCM disk' pcmctl status /dev/null
	fails_with 2 'needs a value' pcmctl create --config
	fails_with 2 '--cell needs --page' pcmctl inject --dry-run --cell 1
	fails_with 2 '0 to 32767' pcmctl inject --dry-run --page 0 --cell 32768
	fails_with 2 'not a whole number' pcmctl inject --dry-run --page -1 --cell 0
	fails_with 2 'given twice' pcmctl inject --dry-run --page 0 --cell 1 --cell 2
	fails_with 2 'give one of' pcmctl inject --dry-run --random 1 --map faults.csv
}

a_bad_setting_exits_2() {
	fails_with 2 "did you mean 'ecp'" pcmctl create scheme=epc:6
	fails_with 2 "did you mean 'size'" pcmctl create szie=1M
	fails_with 2 'allowed: 512, 4096' pcmctl create block_size=1024
}

a_missing_module_says_what_to_do() {
	if [[ -e /sys/module/pcmemu ]]; then
		say 'not checked, because the module is loaded'
		return
	fi
	fails_with 1 'modprobe pcmemu' pcmctl create size=1M
	fails_with 1 'modprobe pcmemu' pcmctl list
	fails_with 1 'modprobe pcmemu' pcmctl status /dev/pcm0
}

lost_output_is_a_failure() {
	fails_with 1 'cannot write' bash -c 'pcmctl schemes >/dev/full'
}

schemes_reports_real_overheads() {
	pcmctl schemes >text
	grep '^scheme=ecp:N' text
	pcmctl schemes --json | holds '(map(.setting) | unique | length) == 4 and
		(.[] | select(.name == "ecp") | .overhead_bits) == 61'
	# Four entries of an 8-bit pointer and a replacement cell, and the full bit.
	pcmctl schemes scheme=ecp:4 line=256 --json | holds '.overhead_bits == 37'
}

random_faults_are_distinct_and_seeded() {
	local draw=(pcmctl inject --dry-run --page 3 --random)

	expect cells "$("${draw[@]}" 32768 | grep '^3,' | sort -u | wc -l)" -eq 32768
	expect 'same seed' "$("${draw[@]}" 9 --seed 5)" = "$("${draw[@]}" 9 --seed 5)"
	expect 'other seed' "$("${draw[@]}" 9 --seed 5)" != "$("${draw[@]}" 9 --seed 6)"
	fails_with 2 'from 32768 cells' "${draw[@]}" 32769
}

run_cases every_command_has_help create_help_lists_every_setting bad_usage_exits_2 \
	a_bad_setting_exits_2 a_missing_module_says_what_to_do lost_output_is_a_failure \
	schemes_reports_real_overheads random_faults_are_distinct_and_seeded
