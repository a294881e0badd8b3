# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# For the tests of reading traces.

# shellcheck source=selftests/tools/lib.sh
. "$PCMEMU_TOP/selftests/tools/lib.sh"

SAMPLES=$PCMEMU_TOP/selftests/tools/data/traces
# shellcheck disable=SC2034 # for the tests
MSR=$SAMPLES/block/msr.csv

# gives COMMAND CONDITION ARGUMENT...: its JSON is left in "result", and its notes in "stderr".
gives() {
	pcmctl "$1" --json "${@:3}" >result 2>stderr || fail "$*: $(<stderr)"
	(holds "$2" <result >/dev/null) || fail "${*:3}: $(jq -c . result)"
}

# reads_as 'ARGUMENT...' ARGUMENT...: both give the same profile, to the last bit.
reads_as() {
	# shellcheck disable=SC2086 # words
	pcmctl profile $1 -o expected.profile >/dev/null 2>stderr || fail "$1: $(<stderr)"
	pcmctl profile "${@:2}" -o found.profile >/dev/null 2>stderr || fail "${*:2}: $(<stderr)"
	cmp expected.profile found.profile || fail "${*:2} is not read as $1"
}

# asks TEXT ARGUMENT...
asks() {
	fails_with 2 "$1" pcmctl profile "${@:2}"
}

rows() {
	printf '%s\n' "$@" >rows
}
