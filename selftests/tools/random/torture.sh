#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# A short run of the torture program under each sanitizer.

# shellcheck source=selftests/tools/lib.sh
. "$PCMEMU_TOP/selftests/tools/lib.sh"

# torture FLAVOUR FIRST-SEED LIVES
torture() {
	# TSan cannot cope with the address randomisation of recent kernels.
	setarch -R "$PCMEMU_TOP/build/torture-$1" --seed "$2" --lives "$3" --longest 600 >result
	grep -q "^$3 lives, .* nothing lost$" result
	grep -qE '^# [1-9][0-9]* buffers .*, [1-9][0-9]* requests .*, [1-9][0-9]* errors' result
	say "$(<result)"
}

run_cases 'torture asan 1 40' 'torture tsan 1001 20'
