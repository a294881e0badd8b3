# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# For the tests of the names in names.list.

# pinned SET
pinned() {
	awk -v set="$1" '$1 == set { for (i = 2; i <= NF; i++) print $i }' \
		"$PCMEMU_TOP/selftests/abi/names.list"
}

# keeps SET: each of its names is a line of stdin.
keeps() {
	local wanted lost

	wanted=$(pinned "$1")
	[[ $wanted ]] || fail "nothing is pinned for $1"
	lost=$(comm -23 <(sort -u <<<"$wanted") <(sort -u))
	[[ ! $lost ]] || fail "$1 has lost: ${lost//$'\n'/ }"
}

# keeps_keys SET ARGUMENT...: the same for the JSON of pcmctl. A nested key is "outer.inner".
keeps_keys() {
	pcmctl "${@:2}" --json | jq -r 'paths | map(strings) | join(".")' | keeps "$1"
}
