# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034,SC2154 # shares its variables with "run"
# Runs QEMU for the launcher: picks the accelerator, and stops a guest that hangs.
#
# /dev/kvm may make a machine and then fail to run it, so only a kernel that reaches init proves
# it. The real boot is the trial: until the command has started, it can be tried again.

ACCEL=${ACCEL:-}
BOOT_TIMEOUT=${BOOT_TIMEOUT:-300}
KVM_TIMEOUT=${KVM_TIMEOUT:-20}
KVM_DEVICE=${PCMEMU_KVM_DEVICE:-/dev/kvm}
# QEMU pauses the machine after one of these, and waits for ever.
KVM_ERRORS='KVM internal error|KVM: entry failed|KVM: unknown exit|kvm run failed'
# Holds the host kernel on which KVM failed. Machines may share a cache.
KVM_VERDICT=$CACHE/no-kvm-$HOSTNAME

check_boot_settings() {
	local name

	[[ $ACCEL =~ ^(kvm|tcg|)$ ]] || die_usage "ACCEL is kvm or tcg, not '$ACCEL'"
	for name in BOOT_TIMEOUT KVM_TIMEOUT; do
		[[ ${!name} =~ ^[1-9][0-9]*$ ]] ||
			die_usage "$name is a positive number of seconds, not '${!name}'"
	done
}

reached_init() {
	grep -aq 'pcmemu: reached init' "$log"
}

kvm_gave_up() {
	[[ -s $qemu_errors ]] && grep -qE "$KVM_ERRORS" "$qemu_errors"
}

# watch_qemu SECONDS-TO-INIT: returns when QEMU has ended, or with the reason in "hang".
watch_qemu() {
	local began=$SECONDS finished=''

	hang=''
	while [[ -z $hang ]] && sleep 0.2 && kill -0 "$qemu_pid" 2>/dev/null; do
		if kvm_gave_up; then
			hang='KVM could not run the machine'
		elif [[ -s $control/result ]]; then
			((SECONDS - ${finished:=$SECONDS} <= BOOT_TIMEOUT)) ||
				hang="did not stop within $BOOT_TIMEOUT s"
		elif [[ -e $control/started ]]; then
			continue
		elif ((SECONDS - began > $1)) && ! reached_init; then
			hang="did not reach init within $1 s"
		elif ((SECONDS - began > BOOT_TIMEOUT)); then
			hang="did not finish booting within $BOOT_TIMEOUT s"
		fi
	done
}

# run_qemu SECONDS-TO-INIT QEMU-ARGUMENT...: sets "qemu_status" and "hang".
run_qemu() {
	local input

	# Only a shell gets the terminal.
	if [[ -s $control/command ]]; then
		exec {input}</dev/null
	else
		exec {input}<&0
	fi
	: >"$log"
	: >"$qemu_errors"
	"${qemu[@]}" "${@:2}" <&"$input" 2>>"$qemu_errors" &
	qemu_pid=$!
	tail -c +1 -f -s 0.1 --pid $qemu_pid "$control/stdout" &
	tail -c +1 -f -s 0.1 --pid $qemu_pid "$control/stderr" >&2 &
	watch_qemu "$1"
	[[ -z $hang ]] || kill $qemu_pid 2>/dev/null || true
	qemu_status=0
	wait $qemu_pid || qemu_status=$?
	qemu_pid=''
	wait
}

run_kvm() {
	run_qemu "$1" -accel kvm -cpu host
}

run_tcg() {
	run_qemu "$BOOT_TIMEOUT" -accel tcg,thread=multi -cpu max
}

remember_kvm_failure() {
	uname -r 2>/dev/null >"$KVM_VERDICT" || true
}

try_kvm_then_tcg() {
	run_kvm "$KVM_TIMEOUT"
	if [[ -e $control/started ]]; then
		! kvm_gave_up || remember_kvm_failure
	elif kvm_gave_up || ! reached_init; then
		note "KVM did not boot the guest, so QEMU emulates it instead; ACCEL=kvm tries again"
		run_tcg
		# Otherwise the fault lies with the kernel or the options, not with KVM.
		! reached_init || remember_kvm_failure
	fi
}

boot_guest() {
	if [[ $ACCEL == kvm ]]; then
		run_kvm "$BOOT_TIMEOUT"
		if [[ -s $control/result ]]; then
			rm -f "$KVM_VERDICT" 2>/dev/null || true
		fi
	elif [[ $ACCEL == tcg || ! -w $KVM_DEVICE ]] || grep -qsxF "$(uname -r)" "$KVM_VERDICT"; then
		run_tcg
	else
		try_kvm_then_tcg
	fi
}
