#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The launcher's choice of accelerator and its deadlines, with a stand-in for QEMU.

# shellcheck source=selftests/tools/lib.sh
. "$PCMEMU_TOP/selftests/tools/lib.sh"

RUN=("$PCMEMU_TOP/userspace/guest/run" --kernel 6.12 --no-module)

# machine KVM-BEHAVIOUR TCG-BEHAVIOUR, as named in the stand-in
machine() {
	local entry=$PWD/cache/v1/linux-6.12

	export PATH=$PCMEMU_TOP/selftests/tools/standin:$PATH PCMEMU_CACHE=$PWD/cache
	export PCMEMU_KVM_DEVICE=$PWD/kvm STANDIN_BOOTS=$PWD/boots STANDIN_kvm=$1 STANDIN_tcg=$2
	unset ACCEL BOOT_TIMEOUT KVM_TIMEOUT
	mkdir -p "$entry/lib/modules/6.12.0"
	echo 6.12.0 >"$entry/release"
	printf 'kernel/%s.ko\n' virtio_pci 9pnet_virtio 9p overlay \
		>"$entry/lib/modules/6.12.0/modules.builtin"
	depmod -b "$entry" 6.12.0 2>/dev/null
	touch kvm "$entry"/{.done,config,vmlinuz}
	: >boots
}

# booted ACCELERATOR...: those that were tried since the last call, none of which still runs.
booted() {
	local pid

	expect boots "$(cut -d ' ' -f 1 boots | xargs)" = "$*"
	while read -r _ pid; do
		refuses kill -0 "$pid"
	done <boots
	: >boots
}

# succeeds LINES-ON-STDERR
succeeds() {
	"${RUN[@]}" -- true >stdout 2>stderr
	expect output "$(<stdout)" = 'the command ran'
	expect "lines in '$(<stderr)'" "$(wc -l <stderr)" -eq "$1"
}

uses_a_kvm_that_works() {
	machine works works
	succeeds 0
	booted kvm
}

falls_back_and_remembers() {
	machine "$1" works
	# Only silence has to be waited out.
	[[ $1 != is_silent ]] || export KVM_TIMEOUT=1
	succeeds 1
	grep -q 'KVM did not boot' stderr
	booted kvm tcg
	succeeds 0
	booted tcg
}

tries_kvm_once_it_is_accessible() {
	machine works works
	rm kvm
	succeeds 0
	touch kvm
	succeeds 0
	booted tcg kvm
}

does_not_blame_kvm_for_a_bad_kernel() {
	machine refuses refuses
	fails_with 125 'QEMU failed' "${RUN[@]}" -- true
	grep -q 'stand-in refuses' stderr
	booted kvm tcg
	machine works works
	succeeds 0
	booted kvm
}

never_runs_a_command_twice() {
	machine fails_under_the_command works
	fails_with 125 'KVM could not run' "${RUN[@]}" -- true
	booted kvm
	succeeds 0
	booted tcg
}

accel_overrides() {
	machine fails works
	ACCEL=tcg succeeds 0
	ACCEL=kvm fails_with 125 'KVM internal error' "${RUN[@]}" -- true
	booted tcg kvm
	succeeds 1
	machine works works
	ACCEL=kvm succeeds 0
	succeeds 0
	booted kvm kvm
}

refuses_bad_settings() {
	machine works works
	ACCEL=xen fails_with 2 "kvm or tcg, not 'xen'" "${RUN[@]}" -- true
	BOOT_TIMEOUT=0 fails_with 2 BOOT_TIMEOUT "${RUN[@]}" -- true
	booted
}

# gives_up BEHAVIOUR WORD...
gives_up() {
	machine works "$1"
	ACCEL=tcg BOOT_TIMEOUT=3 fails_with 125 "${*:2}" "${RUN[@]}" -- true
	booted tcg
}

a_command_may_outlast_the_boot_limit() {
	machine works hangs_in_the_command
	ACCEL=tcg BOOT_TIMEOUT=3 fails_with 124 'timed out' "${RUN[@]}" --timeout 6 -- true
}

a_shell_falls_back_and_gives_up_too() {
	local status=0

	machine fails is_silent
	BOOT_TIMEOUT=1 script -qec "${RUN[*]@Q}" /dev/null >output || status=$?
	expect status $status -eq 125
	grep -q 'did not reach init' output
	booted kvm tcg
}

run_cases uses_a_kvm_that_works 'falls_back_and_remembers '{fails,is_silent,refuses} \
	tries_kvm_once_it_is_accessible does_not_blame_kvm_for_a_bad_kernel \
	never_runs_a_command_twice accel_overrides refuses_bad_settings \
	'gives_up is_silent did not reach init' 'gives_up hangs_in_init did not finish booting' \
	'gives_up never_stops did not stop' a_command_may_outlast_the_boot_limit \
	a_shell_falls_back_and_gives_up_too
