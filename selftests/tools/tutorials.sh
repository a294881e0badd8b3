#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The tutorials that need no module, and that a broken tutorial would be noticed.

# shellcheck source=selftests/tools/lib.sh
. "$PCMEMU_TOP/selftests/tools/lib.sh"
# shellcheck source=selftests/tutorials/lib.sh
. "$PCMEMU_TOP/selftests/tutorials/lib.sh"

# verdict TEXT: on a tutorial of one good block and then TEXT.
verdict() {
	printf '.. code-block:: sh\n\n   true\n\n%b\n' "$1" >trial.rst
	set +e
	(
		set -e
		follow trial.rst
	) >&2
	case $? in
	0) echo works ;;
	*) echo broken ;;
	esac
}

a_broken_tutorial_is_noticed() {
	local block='.. code-block:: sh\n\n  ' text

	for text in "$block false" "$block false && true" "$block true # fails" \
		"$block no-such-command # fails" "$block for i in 1; do\n   false; true\n   done" \
		"$block if true; then" 'Type::\n\n  true' '.. code-block:: bash\n\n   true'; do
		expect "$text" "$(verdict "$text")" = broken
	done
	for text in "$block false \\\\\n     again # fails" '.. code-block:: text\n\n   false'; do
		expect "$text" "$(verdict "$text")" = works
	done
}

find_tutorials user
run_cases a_broken_tutorial_is_noticed "${cases[@]}"
