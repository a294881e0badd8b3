#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The rules and the uevents, under a real udev. It runs only while a case does.

# shellcheck source=selftests/device/lib.sh
. "$PCMEMU_TOP/selftests/device/lib.sh"

RULES=/run/udev/rules.d
CHANGES=/run/udev/changes

start_udev() {
	mkdir -p $RULES
	cp "$PCMEMU_TOP/userspace/packaging/60-pcmemu.rules" $RULES
	# A user's rule, like the one in the manual.
	cat >$RULES/90-test.rules <<-RULE
		KERNEL=="pcm*", ENV{PCM_STATE}=="?*", RUN+="/bin/sh -c 'echo %k %E{PCM_STATE} >>$CHANGES'"
	RULE
	touch $CHANGES
	setsid /lib/systemd/systemd-udevd --resolve-names=never &
	udevd=$!
	trap stop_udev EXIT
	eventually udevadm control --ping
}

# With its workers: one that lived on would hold the test's output open.
stop_udev() {
	kill -KILL -- -"$udevd"
	wait "$udevd" || true
	rm -rf /run/udev /dev/disk
}

# eventually COMMAND...: udev hears of a writer's close by inotify, which "settle" may miss.
eventually() {
	local deadline=$((SECONDS + 30 * ${PCMEMU_SLOWDOWN:-1}))

	until "$@"; do
		((SECONDS < deadline)) || fail "never true: $*; links: $(find /dev/disk -type l)"
		sleep 0.1
	done
}

# links DEVICE NAME...
links() {
	local name

	for name in "${@:2}"; do
		eventually test "/dev/disk/$name" -ef "$1"
	done
}

links_follow_the_filesystem() {
	local uuid=0e6f3c52-7d1b-4a89-9c40-5b2e8f1d6a73 disk twin

	start_udev
	disk=$(pcmctl create size=2M seed=7)
	twin=$(pcmctl create size=2M seed=7)
	links "$disk" by-id/pcmemu_seed7-0
	links "$twin" by-id/pcmemu_seed7-1
	udevadm settle
	expect lsblk "$(lsblk -nro MODEL,SERIAL "$disk")" = 'pcmemu seed7-0'

	mkfs.ext4 -q -O ^has_journal -U $uuid -L 'my data' "$disk"
	links "$disk" by-uuid/$uuid 'by-label/my\x20data'
	e2label "$disk" renamed
	links "$disk" by-label/renamed
	eventually test ! -L '/dev/disk/by-label/my\x20data'

	# udev may be probing it, and "destroy" waits for that.
	pcmctl destroy "$disk"
	udevadm settle
	expect 'links left' "$(find /dev/disk -lname '*/pcm0')" = ''
}

partitions_have_links() {
	local uuid=6b1d9e04-32c7-4f5a-8e16-d07a4c9b2f38 part=a94c07e1-58b3-4d26-b7f9-13e6c2d8054a disk

	start_udev
	disk=$(pcmctl create size=8M)
	sfdisk --quiet --lock "$disk" <<-TABLE
		label: gpt
		size=2MiB
		size=2MiB, uuid=$part, name=second
	TABLE
	udevadm settle
	links "${disk}p2" by-id/pcmemu_seed1-0-part2 by-partuuid/$part by-partlabel/second
	flock "$disk" mkfs.ext4 -q -O ^has_journal -U $uuid -L inner "${disk}p2"
	links "${disk}p2" by-uuid/$uuid by-label/inner
	links "$disk" by-id/pcmemu_seed1-0
	udevadm settle
}

# logged_states: what the kernel has logged since the last call.
logged_states() {
	dmesg --notime --read-clear | sed -nE 's/^(pcm[0-9]+): (healthy|degraded|worn-out).*/\1 \2/p'
}

each_change_is_announced_once() {
	local disk copy wanted

	start_udev
	logged_states >/dev/null
	disk=$(pcmctl create size=16K spare=4)
	pcmctl age "$disk" --until 25%
	pcmctl save "$disk" degraded.pcm
	pcmctl age "$disk" --until 100%
	refuses write_page "$disk" 0 /dev/urandom

	# A restored disk starts in its saved state, which is no change.
	copy=$(pcmctl restore degraded.pcm)
	udevadm settle
	pcmctl age "$copy" --until 100%
	pcmctl destroy "$disk"
	pcmctl destroy "$copy"
	udevadm settle

	wanted=$'pcm0 degraded\npcm0 worn-out\npcm1 worn-out'
	expect uevents "$(sort --stable --key 1,1 $CHANGES)" = "$wanted"
	expect 'the log' "$(logged_states)" = "$wanted"
}

run_cases links_follow_the_filesystem partitions_have_links each_change_is_announced_once
