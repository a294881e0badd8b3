#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Each page policy carries ext4 under concurrent verification, while pages fail.

# shellcheck source=selftests/device/lib.sh
. "$PCMEMU_TOP/selftests/device/lib.sh"

# A policy whose argument is one of a few words comes once with each. Under retire=host a
# failed page fails the write; see policy/badblocks.sh.
list_policies() {
	pcmctl schemes --json | jq -r '.[] | select(.setting == "retire" and .name != "host") |
		if .argument.allowed // "" | test("^\\w+(, \\w+)*$") then
			.name + ":" + (.argument.allowed | split(", ")[])
		else .example | split(" ")[0] | ltrimstr("retire=") end'
}

has_suffered_enough() {
	case $policy in
	off) ;;
	threshold*) (($(counter "$disk" pages_retired_early) >= 10)) ;;
	free-p | zombie:* | lls) (($(counter "$disk" line_repairs) >= 64)) ;;
	drm | repram:*) (($(counter "$disk" regroupings) >= 10)) ;;
	*) (($(counter "$disk" pages_retired) + $(counter "$disk" pages_waiting) +
		$(counter "$disk" pages_suspect) >= 10)) ;;
	esac
}

carries_ext4() {
	local policy=$1 endurance=16 scheme=none disk round

	# It promises nothing once a page has failed.
	[[ $policy != off ]] || endurance=1e8
	# With no scheme, no error is ever corrected.
	[[ $policy != threshold* ]] || scheme=ecp:6
	# It reuses the scheme's metadata cells.
	[[ $policy != zombie:* ]] || scheme=ecp:2
	disk=$(pcmctl create size=4M spare=100% scheme=$scheme endurance=$endurance cov=0.15 \
		retire="$policy")
	mkfs.ext4 -q "$disk"
	mount -t ext4 "$disk" $MNT
	for ((round = 0; round < 10; round++)); do
		fio_verify --directory=$MNT --size=32k --bs=4k --numjobs=3 --loops=24
		! has_suffered_enough || break
	done
	say "$policy: $(counter "$disk" groups_formed) groups formed," \
		"$(counter "$disk" regroupings) broke, $(counter "$disk" pages_retired) pages retired"
	has_suffered_enough
	ext4_is_intact "$disk"
}

mapfile -t policies < <(list_policies)
((${#policies[@]})) || fail "pcmctl lists no policy"
run_cases "${policies[@]/#/carries_ext4 }"
