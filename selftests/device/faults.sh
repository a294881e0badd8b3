#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Injected faults: what a scheme hides, and when the page retires.

# shellcheck source=selftests/device/lib.sh
. "$PCMEMU_TOP/selftests/device/lib.sh"

# At this spread no cell is stuck from manufacture.
SOUND=(size=1M cov=0.1)
PAGE=3

expect_page() {
	read_page "$1" $PAGE got
	cmp "$2" got
}

# stick DISK CELL...: each at the opposite of what it holds.
stick() {
	local cell

	for cell in "${@:2}"; do
		pcmctl inject "$1" --page $PAGE --cell "$cell"
	done
}

written_disk() {
	disk=$(pcmctl create "${SOUND[@]}" "$@")
	head -c 4096 /dev/urandom >data
	write_page "$disk" $PAGE data
}

ecp6_hides_six_faults_and_retires_on_the_seventh() {
	local spares file

	written_disk scheme=ecp:6
	spares=$(counter "$disk" spares_left)
	stick "$disk" 0 1 77 256 300 511
	expect_page "$disk" data

	# Between them, these ask every stuck cell for both values.
	head -c 4096 /dev/zero >zeros
	tr '\0' '\377' <zeros >ones
	for file in ones zeros data; do
		write_page "$disk" $PAGE $file
		expect_page "$disk" $file
	done
	expect_counter "$disk" stuck_cells -eq 6
	expect_counter "$disk" pages_retired -eq 0
	expect_counter "$disk" state = healthy

	stick "$disk" 400
	expect_page "$disk" data
	expect_counter "$disk" stuck_cells -eq 7
	expect_counter "$disk" pages_retired -eq 1
	expect_counter "$disk" spares_left -eq $((spares - 1))
	expect_counter "$disk" state = degraded
}

each_line_has_its_own_six() {
	written_disk scheme=ecp:6
	stick "$disk" {506..517}
	expect_page "$disk" data
	expect_counter "$disk" stuck_cells -eq 12
	expect_counter "$disk" pages_retired -eq 0
}

no_scheme_retires_on_the_first() {
	written_disk scheme=none
	stick "$disk" 9
	expect_page "$disk" data
	expect_counter "$disk" pages_retired -eq 1
}

run_cases ecp6_hides_six_faults_and_retires_on_the_seventh each_line_has_its_own_six \
	no_scheme_retires_on_the_first
