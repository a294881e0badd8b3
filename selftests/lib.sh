# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# For shell tests. A case is a function. It runs in a subshell under "set -e", in an empty
# folder of its own, and its output is shown if it fails.

# shellcheck source=/dev/null
. "${KSELFTEST_DIR:?run this through make test}/ktap_helpers.sh"

fail() {
	echo "$*" >&2
	exit 1
}

# say TEXT: a line for the log even if the case passes.
say() {
	echo "# $*" >&"$ktap_fd"
}

# expect WHAT VALUE OPERATOR VALUE, with an operator of test(1).
expect() {
	test "$2" "$3" "$4" || fail "$1: got '$2', expected $3 '$4'"
}

# refuses COMMAND...; "! command" would not stop a case under "set -e".
refuses() {
	local status=0

	"$@" || status=$?
	((status)) || fail "should have failed: $*"
	((status < 126)) || fail "crashed or could not be run, with status $status: $*"
}

# holds CONDITION [JQ-OPTION...], of the JSON on stdin. A bare "jq -e" passes on no input.
holds() {
	jq -en "${@:2}" "input | ($1)" || fail "does not hold: $1"
}

# Runs after every case, outside its subshell. A failure here fails the case.
clean_up_case() {
	:
}

# run_cases 'FUNCTION [ARGUMENT...]'...
run_cases() {
	local case work status

	exec {ktap_fd}>&1
	ktap_print_header
	ktap_set_plan $#
	for case; do
		work=$(mktemp -d)
		mkdir "$work/case"
		# Not part of a condition, where the shell would ignore "set -e".
		(
			set -eEuo pipefail
			shopt -s inherit_errexit
			trap 'echo "${BASH_SOURCE[0]##*/}:$LINENO: failed: $BASH_COMMAND" >&2' ERR
			cd "$work/case"
			$case
		) >>"$work/log" 2>&1
		status=$?
		clean_up_case >>"$work/log" 2>&1 || status=1
		if ((status == 0)); then
			ktap_test_pass "$case"
		else
			tail -n 60 "$work/log" | sed 's/^/#   /'
			ktap_test_fail "$case"
		fi
		rm -rf --one-file-system "$work"
	done
	ktap_finished
}
