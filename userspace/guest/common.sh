# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
# Paths and helpers for the scripts that run on the host.

GUEST_DIR=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd -P)
TOP=${GUEST_DIR%/userspace/guest}
CACHE=$(realpath -m "${PCMEMU_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/pcmemu}")
PATH=$PATH:/usr/sbin:/sbin

# Raise the number when the contents of an entry change.
ENTRIES=$CACHE/v1
# The series of the default kernel, and of the source that the tests and the debug kernel use.
PREFERRED_SERIES=6.12
KERNEL_CHOICES='a series such as 6.1 or 6.12, latest, installed, debug, or the path of a built tree'

note() {
	printf 'pcmemu: %s\n' "$*" >&2
}

die() {
	note "$@"
	exit 1
}

die_usage() {
	note "$@"
	exit 2
}

is_series() {
	[[ $1 =~ ^[0-9]+\.[0-9]+$ ]]
}

# lock PATH: wait for an exclusive lock on a file or folder, held until this shell exits.
lock() {
	local fd

	exec {fd}<"$1"
	flock "$fd"
}
