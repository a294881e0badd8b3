#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The parts of the interface that only a kernel can show.

# shellcheck source=selftests/device/lib.sh
. "$PCMEMU_TOP/selftests/device/lib.sh"
# shellcheck source=selftests/abi/lib.sh
. "$PCMEMU_TOP/selftests/abi/lib.sh"

a_32_bit_program_makes_every_request() {
	"$PCMEMU_TOP/build/selftests/device/caller32" || fail "caller32.c:$? failed"
}

# One jq for all of them, since it is slow to start.
names_stay() {
	local disk command

	disk=$(pcmctl create size=8K cov=0)
	pcmctl events "$disk" --count 1 --json >events.json &
	await_listener $!
	pcmctl inject "$disk" --page 0 --cell 0 --json >inject.json
	wait $!
	pcmctl age "$disk" --writes 1 --json >age.json
	pcmctl clock "$disk" --json >clock.json
	pcmctl status "$disk" --json >status.json
	pcmctl list --json >list.json
	pcmctl pages "$disk" --flips --json >pages.json
	pcmctl watch "$disk" --count 1 --json >watch.json
	jq -r 'input_filename + " " + (paths | map(strings) | join("."))' -- *.json >keys
	for command in *.json; do
		sed -n "s/^$command //p" keys | keeps "${command%.json}"
	done
	sed -n 's/^status.json //p' keys | keeps counter

	ls "/sys/block/${disk##*/}/pcm" >files
	for command in setting counter sysfs; do
		keeps $command <files
	done
}

run_cases a_32_bit_program_makes_every_request names_stay
