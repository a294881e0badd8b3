# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# For tests of the tools on the host. None of them makes a disk.

# shellcheck source=selftests/lib.sh
. "$PCMEMU_TOP/selftests/lib.sh"

# fails_with STATUS TEXT COMMAND...: TEXT is on stderr, and nothing is on stdout.
fails_with() {
	local status=0

	"${@:3}" >stdout 2>stderr || status=$?
	expect "status of ${*:3}" $status -eq "$1"
	grep -qF -- "$2" stderr || fail "${*:3}: no '$2' in: $(<stderr)"
	[[ ! -s stdout ]] || fail "${*:3}: printed $(<stdout)"
}

commands() {
	pcmctl --help | awk '/^  [a-z]/ { print $1 }'
}

settings() {
	pcmctl create --dry-run | tr ' ' '\n' | cut -d= -f1
}
