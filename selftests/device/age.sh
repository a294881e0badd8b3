#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# pcmctl age, and fast-forward against fio.

# shellcheck source=selftests/device/lib.sh
. "$PCMEMU_TOP/selftests/device/lib.sh"

# One scheme of each family, and each policy.
CHOICES=(scheme={ecp:6,sec,bch:4,safer:32,aegis:23x23,rdis:16x32,mask:16}
	retire={drm,repram:dim2}' scheme=none' 'retire=dds:temp scheme=bch:4' retire=external)

a_mounted_ext4_outlives_its_disk() {
	local disk pages

	disk=$(pcmctl create size=2M spare=25% endurance=1e8)
	pages=$(counter "$disk" pages_total)
	mkfs.ext4 -q -O ^has_journal "$disk"
	mount -t ext4 "$disk" $MNT
	cp -r "$PCMEMU_TOP/module/core/cells" $MNT
	sync -f $MNT

	head -c 256K /dev/urandom >file
	dd if=file of=$MNT/file bs=4K oflag=direct,sync status=none &
	say "$(pcmctl age "$disk" --until 10%)"
	wait $!
	expect_counter "$disk" pages_retired -eq $((pages / 10))
	expect_counter "$disk" write_errors -eq 0
	mount -o remount,ro $MNT

	pcmctl age "$disk" --until 100%
	expect_counter "$disk" state = worn-out
	expect_counter "$disk" effective_capacity -eq 0
	echo 3 >/proc/sys/vm/drop_caches
	diff -r "$PCMEMU_TOP/module/core/cells" $MNT/cells
	cmp file $MNT/file
	umount $MNT
	e2fsck -fn "$disk"
}

writes_reach_every_page() {
	local disk

	disk=$(pcmctl create size=64K spare=4 cov=0.1)
	expect aged_by "$(pcmctl age "$disk" --writes 20000001 --json | jq .aged_by)" -eq 20000001
	expect_counter "$disk" aged_writes -eq $((20 * 20000001))
	expect_counter "$disk" state = healthy
}

ageing_stops_at_mem_limit() {
	local disk

	disk=$(pcmctl create size=64M mem_limit=2M)
	head -c 4096 /dev/urandom >data
	write_page "$disk" 9 data
	refuses pcmctl age "$disk" --writes 1000 2>stderr
	grep mem_limit stderr
	expect_counter "$disk" memory_used -le $((2 * 1024 * 1024 + 128 * 1024))
	read_page "$disk" 9 found
	cmp data found
}

start_ageing() {
	disk=$(pcmctl create size="$1" spare=0)
	pcmctl age "$disk" --until 50% >stdout 2>stderr &
	until (($(counter "$disk" aged_writes))); do
		sleep 0.02
	done
	kill -INT $!
}

one_interrupt_leaves_an_even_disk() {
	local disk writes

	start_ageing 8M
	refuses wait $!
	grep 'aged alike' stderr
	read -r _ _ _ writes _ <stdout
	expect_counter "$disk" aged_writes -eq $((2048 * writes))
	expect_counter "$disk" state = healthy
}

two_interrupts_stop_at_once() {
	local disk

	start_ageing 1G
	until [[ -s stderr ]]; do
		sleep 0.02
	done
	refuses pcmctl destroy "$disk"
	kill -INT $!
	refuses wait $!
	grep 'further than others' stderr
	expect 'pages aged' $(($(counter "$disk" aged_writes) / 6250000)) -lt 262144
}

# close WHAT A B PERCENT
close() {
	local gap=$(($2 - $3))

	((${gap#-} * 100 <= $3 * $4)) || fail "$1: $2 by fast-forward, but $3 under fio"
}

# The same chip twice. A page's life varies by about 5% with the data, and their sum by less.
fast_forward_agrees_with_fio() {
	local chip=(size=96K spare=0 endurance=400 cov=0.2) jobs=() choice aged
	local -A written

	for choice in "${CHOICES[@]}"; do
		# shellcheck disable=SC2086 # a choice may need other settings
		written[$choice]=$(pcmctl create "${chip[@]}" $choice)
		jobs+=("--name=$choice" "--filename=${written[$choice]}")
	done
	# With a map of the blocks done, fio would stop after one pass of failures.
	fio --rw=randwrite --norandommap --bs=4k --direct=1 --thread --refill_buffers \
		--continue_on_error=write --io_size=80M --minimal "${jobs[@]}" >/dev/null 2>&1 || true

	for choice in "${CHOICES[@]}"; do
		# shellcheck disable=SC2086
		aged=$(pcmctl create "${chip[@]}" $choice)
		pcmctl age "$aged" --until 100%
		set -- "$(counter "$aged" page_writes)" "$(counter "${written[$choice]}" page_writes)" \
			"$(counter "$aged" stuck_cells)" "$(counter "${written[$choice]}" stuck_cells)"
		say "$choice: page writes $1 / $2, stuck cells $3 / $4"
		expect_counter "${written[$choice]}" effective_capacity -eq 0
		close "$choice: page writes" "$1" "$2" 8
		close "$choice: stuck cells" "$3" "$4" 30
	done
}

run_cases a_mounted_ext4_outlives_its_disk writes_reach_every_page ageing_stops_at_mem_limit \
	one_interrupt_leaves_an_even_disk two_interrupts_stop_at_once fast_forward_agrees_with_fio
