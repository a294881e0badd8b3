#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The tutorials that need the module.

# shellcheck source=selftests/device/lib.sh
. "$PCMEMU_TOP/selftests/device/lib.sh"
# shellcheck source=selftests/tutorials/lib.sh
. "$PCMEMU_TOP/selftests/tutorials/lib.sh"

find_tutorials root
run_cases "${cases[@]}"
