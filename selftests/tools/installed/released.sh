#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Sources that were written against the first release still build, unchanged, and run.

# shellcheck source=selftests/tools/lib.sh
. "$PCMEMU_TOP/selftests/tools/lib.sh"

RELEASED=$PCMEMU_TOP/selftests/abi/released
HEADERS=root/include/pcmemu

install_headers() {
	make -s -C "$PCMEMU_TOP" install-headers DESTDIR="$PWD" PREFIX=/root
}

compile() {
	cc -xc -Wall -Werror -D_GNU_SOURCE -I$HEADERS "$@"
}

its_plugin_outlives_no_scheme() {
	local sim=(pcmctl sim --plugin pcm_example.so size=16K endurance=500 --exact --json) flip none

	install_headers
	cp "$RELEASED"/plugin/* .
	make -s PREFIX=root CFLAGS='-O1 -Wall -Werror' pcm_example.so
	flip=$("${sim[@]}" scheme=flip retire=roam,every=4 cov=0.2 | jq .mean_page_life)
	none=$("${sim[@]}" scheme=none cov=0.2 | jq .mean_page_life)
	jq -en "$flip > 1.2 * $none"
}

# With a disk it is run by device/external.sh.
its_program_calls_the_library() {
	install_headers
	compile -Iroot/include "$RELEASED/retire-early.c" -L"$PCMEMU_TOP/build" -lpcmemu -o program
	LD_LIBRARY_PATH=$PCMEMU_TOP/build fails_with 1 no-such-disk ./program no-such-disk 1
}

each_of_its_headers_can_be_included() {
	local header step

	install_headers
	while read -r header; do
		case $header in
		# These were never whole by themselves.
		*_list.h | *_template.h | */normal_table.h | standin/*) step=-E ;;
		*) step=-fsyntax-only ;;
		esac
		compile $step - <<<"#include \"$header\"" >/dev/null
	done <"$RELEASED/headers.list"
}

renamed_identifiers_still_resolve() {
	install_headers
	compile -fsyntax-only - <<-'EOF'
		#include "core/plugin.h"
		u64 (*const draw)(u64, u64) = pcm_random_stream;
		#include "core/recover/aegis.h"
		const struct pcm_scheme_ops scheme = { .read = pcm_groups_read };
		size_t scratch(struct pcm_outlook *view) { return view->plan.groups->odds; }
		#include "core/retire/salvage.h"
		const struct pcm_policy_ops policy = { .init = pcm_salvage_init, PCM_SALVAGE_OPS };
		struct pcm_group *group(struct pcm_salvage *all) { return pcm_group_of(&all->groups, 0); }
	EOF
}

run_cases its_plugin_outlives_no_scheme its_program_calls_the_library \
	each_of_its_headers_can_be_included renamed_identifiers_still_resolve
