#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The example plug-in, built against the installed headers and loaded by pcmctl.

# shellcheck source=selftests/tools/lib.sh
. "$PCMEMU_TOP/selftests/tools/lib.sh"

install_example() {
	make -s -C "$PCMEMU_TOP" install-headers DESTDIR="$PWD" PREFIX=/root
	cp root/share/pcmemu/plugin/* .
}

life() {
	pcmctl sim --plugin pcm_example.so size=64K endurance=1000 cov=0.2 --json "$@" |
		jq .mean_page_life
}

the_example_is_listed_simulated_and_swept() {
	local sweep=(pcmctl sweep --plugin pcm_example.so size=16K scheme=flip seed=1..2 --dir runs)
	local fast exact none

	install_example
	make -s PREFIX=root CFLAGS='-O1 -Wall -Werror' pcm_example.so
	pcmctl schemes --plugin pcm_example.so --json |
		holds 'map(select(.name == "flip"))[0].overhead_bits == 1 and
			map(select(.name == "roam"))[0].options[0].name == "every"'
	fast=$(life scheme=flip retire=roam,every=4)
	exact=$(life scheme=flip retire=roam,every=4 --exact)
	none=$(life scheme=none)
	echo "lives: $fast fast, $exact exact, $none with no scheme"
	jq -en "$fast / $exact | . > 0.95 and . < 1.05"
	jq -en "$fast > 1.2 * $none"
	fails_with 2 "unknown scheme 'flip'" pcmctl sim scheme=flip

	pcmctl replay "$PCMEMU_TOP/selftests/tools/data/traces/block/msr.csv" \
		--plugin pcm_example.so scheme=flip retire=roam --json |
		holds '.bytes_written == 153088 and (.config | test("scheme=flip .*retire=roam"))'

	"${sweep[@]}" --jobs | (cd / && sh -e)
	"${sweep[@]}" --merge
}

the_short_example_is_listed_and_simulated() {
	install_example
	make -s PREFIX=root CFLAGS='-O1 -Wall -Werror' pcm_wander.so
	pcmctl schemes --plugin pcm_wander.so --json |
		holds 'map(select(.name == "wander"))[0].examples == ["retire=wander"]'
	pcmctl sim --plugin pcm_wander.so size=16K spare=2 endurance=100 retire=wander --exact
}

the_scheme_in_the_manual_builds_and_its_forecast_holds() {
	local fast exact

	install_example
	sed -n '/^\.\. code-block:: c$/,/PCM_PLUGIN/s/^   //p' \
		"$PCMEMU_TOP/Documentation/how-to/add-a-scheme.rst" >pcm_example.c
	make -s PREFIX=root CFLAGS='-O1 -Wall -Werror' pcm_example.so
	fast=$(life scheme=patch)
	exact=$(life scheme=patch --exact)
	jq -en "$fast / $exact | . > 0.95 and . < 1.05"
}

what_fast_forward_cannot_see_gets_a_warning() {
	local sim=(pcmctl sim size=64K endurance=1000 --threads 1)

	install_example
	# A budget of retries for the whole chip, where no self-check can see it.
	sed -e 's/^static int flip_write/static int budget = 40;\n&/' \
		-e 's/tries < 2;/tries < 2 \&\& (!tries || budget-- > 0);/' pcm_example.c >pool.c
	make -s PREFIX=root CFLAGS=-O1 pcm_example.so pool.so
	"${sim[@]}" --plugin pcm_example.so scheme=flip 2>stderr
	refuses grep -F -- --exact stderr
	"${sim[@]}" --plugin pcm_example.so retire=roam 2>stderr
	grep 'writes and moves of its own.*--exact' stderr
	"${sim[@]}" --plugin pool.so scheme=flip 2>stderr
	grep 'state outside its cells.*--exact' stderr
}

# refused EDIT TEXT
refused() {
	sed "$1" pcm_example.c >bad.c
	rm -f bad.so
	make -s PREFIX=root CFLAGS=-O0 bad.so
	fails_with 2 "$2" pcmctl sim --plugin bad.so scheme=flip
}

bad_plugins_are_refused_with_the_cause() {
	install_example
	fails_with 2 'No such file' pcmctl schemes --plugin missing.so
	fails_with 2 'not a shared object' pcmctl schemes --plugin pcm_example.c
	refused 's/name = "flip"/name = "ecp"/' "a scheme called 'ecp' already"
	refused 's/name = "roam"/name = "my:Policy"/' "'my:Policy' is no name for a policy"
	refused '/\.write = flip/d' 'a scheme needs write'
	refused '/\.read = flip/d' 'it has metadata, but no read'
	refused '/sizeof(struct roam)/d' "'every' lies beyond state_size"
	refused '/^PCM_PLUGIN/d' 'no PCM_PLUGIN()'
	sed -i 's/^\tsize_t scratch_size;/& u64 more;/' root/include/pcmemu/core/common/env.h
	refused '' 'another version of pcmemu'
}

run_cases what_fast_forward_cannot_see_gets_a_warning \
	the_example_is_listed_simulated_and_swept the_short_example_is_listed_and_simulated \
	the_scheme_in_the_manual_builds_and_its_forecast_holds bad_plugins_are_refused_with_the_cause
