# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
# Paths and helpers for the scripts that run on the host.

GUEST_DIR=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd -P)
TOP=${GUEST_DIR%/userspace/guest}
CACHE=$(realpath -m "${PCMEMU_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/pcmemu}")
PATH=$PATH:/usr/sbin:/sbin

# The guest's kernels, and what follows "linux-image-" in each one's meta-package.
KERNELS=(6.1 6.12)
declare -A KERNEL_FLAVOUR=([6.1]=amd64 [6.12]=6.12-amd64)
DEFAULT_KERNEL=6.12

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

check_kernel() {
	[[ $1 == debug || ($1 && ${KERNEL_FLAVOUR[$1]:-}) ]] ||
		die_usage "there is no guest kernel '$1'; choose from: ${KERNELS[*]} debug"
}

is_debian_12() {
	grep -qsx 'ID=debian' /etc/os-release && grep -qsx 'VERSION_ID="12"' /etc/os-release
}

# lock PATH: wait for an exclusive lock on a file or folder, held until this shell exits.
lock() {
	local fd

	exec {fd}<"$1"
	flock "$fd"
}
