#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Past each limit in Documentation/internals/guarantees.rst the refusal is clear and cheap.

# shellcheck source=selftests/tools/lib.sh
. "$PCMEMU_TOP/selftests/tools/lib.sh"

# With 200 MiB of address space and 5 s of processor time.
capped() (
	ulimit -v $((200 * 1024)) -t 5
	exec pcmctl "$@"
)

# refused TEXT ARGUMENT...
refused() {
	fails_with 2 "$1" capped "${@:2}"
}

settings_past_their_range() {
	local check=(create --dry-run)

	refused 'to 1T' "${check[@]}" size=1025G
	refused 'to 1T' "${check[@]}" size=99999999999999999999999T
	refused 'up to 400%' "${check[@]}" spare=401%
	refused 32768 "${check[@]}" line=65536
	refused 'endurance=1.1e12: ' "${check[@]}" endurance=1.1e12
	refused 'seed=1e999999999: ' "${check[@]}" seed=1e999999999
	refused 'longer than 159 characters' "${check[@]}" "seed=$(printf %0155d 1)"
	fails_with 1 'within mem_limit' capped "${check[@]}" size=1T mem_limit=1M
}

# Each number in each example, in turn.
options_past_their_range() {
	local example before rest tried=0

	for example in $(pcmctl schemes --json | jq -r '.[].example' | grep -o '^[^ ]*'); do
		before='' rest=$example
		while [[ $rest =~ ^(.*[:=x+])[0-9.]+(.*)$ && $before != "${BASH_REMATCH[1]}" ]]; do
			before=${BASH_REMATCH[1]} rest=${BASH_REMATCH[1]%?}
			refused allowed create --dry-run \
				"$(sed -E "s/^(.{${#before}})[0-9.]+/\\11e19/" <<<"$example")"
			((++tried))
		done
	done
	expect 'options tried' $tried -ge 20
}

endless_files() {
	local reader

	for reader in 'create --dry-run --config' 'inject --dry-run --map' 'sweep --grid' replay; do
		# shellcheck disable=SC2086 # several words
		refused 'longer than 8192 bytes' $reader <(tr '\0' 1 </dev/zero)
	done
	refused 'more than 1048576 faults' inject --dry-run --map <(yes 1,1)
}

large_grids() {
	refused 'more than 10000 values' sweep seed=1..999999999999
	refused 'more than 100000 points' sweep seed=1..1000 endurance=1..101
}

# A well-formed frame of one empty block, which claims to hold 2^60 bytes.
a_snapshot_that_would_expand_too_far() {
	printf 'PCMSNAP\n\1\0\0\0\x28\xb5\x2f\xfd\xc4\0\0\0\0\0\0\0\0\x10\1\0\0\0\0\0\0' >huge
	fails_with 1 'would expand to 1152921504606846976 bytes' capped restore --dry-run huge
}

run_cases settings_past_their_range options_past_their_range endless_files large_grids \
	a_snapshot_that_would_expand_too_far
