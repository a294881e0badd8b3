#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The names that users' scripts depend on stay, and are in the manual. device/abi.sh has those
# that need a disk.

# shellcheck source=selftests/tools/lib.sh
. "$PCMEMU_TOP/selftests/tools/lib.sh"
# shellcheck source=selftests/abi/lib.sh
. "$PCMEMU_TOP/selftests/abi/lib.sh"

CHIP=(size=16K cov=0.1 scheme=ecp:1)

# The driver makes a file of each setting and each counter, and has a few of its own.
sysfs_files() {
	settings
	sed -nE 's/^PCM_(TOTAL|GAUGE)\(\w+, (\w+),.*/\2/p' "$PCMEMU_TOP/module/core/common/counter_list.h"
	sed -nE 's/^static DEVICE_ATTR_\w+\((\w+)\);/\1/p' "$PCMEMU_TOP/module/driver/sysfs.c"
}

settings_commands_and_choices() {
	settings | keeps setting
	commands | keeps command
	pcmctl schemes --json | jq -r '.[] | .name, .name + "," + .options[].name' | keeps choice
}

sysfs_files_stay_and_are_documented() {
	local name

	for name in setting counter sysfs; do
		sysfs_files | keeps $name
	done
	for name in $(sysfs_files); do
		grep -q "^What:.*/pcm/$name\$" "$PCMEMU_TOP/Documentation/ABI/sysfs-block-pcm" ||
			fail "Documentation/ABI lacks $name"
	done
}

the_manual_has_every_command_and_setting() {
	local word

	for word in $(commands); do
		expect "rows for $word" \
			"$(grep -cE "^\`\`${word}[ \`]" "$PCMEMU_TOP/Documentation/reference/pcmctl.rst")" -ge 1
	done
	for word in $(settings); do
		expect "rows for $word" "$(cat "$PCMEMU_TOP"/Documentation/reference/{settings,timing}.rst |
			grep -cE "^(   \* - )?\`\`$word\`\`( {1,4}\`|\$)")" -eq 1
	done
}

json_keys() {
	printf 'fio version 2 iolog\na write 0 4096\n' >trace
	keeps_keys create create --dry-run
	keeps_keys schemes schemes
	keeps_keys overhead schemes scheme=sec
	keeps_keys counter replay trace
	keeps_keys replay replay trace
	keeps_keys sim sim "${CHIP[@]}"
	keeps_keys profile profile trace
	keeps_keys workload sim --workload trace "${CHIP[@]}"
	keeps_keys sweep sweep "${CHIP[@]}" seed=1..2
	keeps_keys plan plan "${CHIP[@]}" --capacity 1M --writes 1e6
}

run_cases settings_commands_and_choices sysfs_files_stay_and_are_documented \
	the_manual_has_every_command_and_setting json_keys
