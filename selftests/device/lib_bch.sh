#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The core's BCH code gives the parity and finds the errors that the kernel's lib/bch does.

# shellcheck source=selftests/device/lib.sh
. "$PCMEMU_TOP/selftests/device/lib.sh"

if ! modprobe -q bch; then
	ktap_print_header
	ktap_skip_all "this kernel has no lib/bch"
	exit "$KSFT_SKIP"
fi
cp "$PCMEMU_TOP/build/module/lib_bch-$PCMEMU_KERNEL/lib_bch.ko" /run

# agrees BYTES T. The module fails with EILSEQ if parities differ, and EBADMSG if decoders do.
agrees() {
	local checked

	insmod /run/lib_bch.ko bytes="$1" t="$2"
	read -r checked </sys/module/lib_bch/parameters/words_checked
	rmmod lib_bch
	expect "words checked" "$checked" -eq 200
}

# One case for each field from GF(2^7) to GF(2^15), which is the largest that lib/bch has.
run_cases "agrees "{"8 3","16 1","32 2","64 6","128 8","256 12","512 20","1024 40","2048 64"}
