#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# "make install-tools" into a scratch root, and what it puts there.

# shellcheck source=selftests/tools/lib.sh
. "$PCMEMU_TOP/selftests/tools/lib.sh"

PREFIX=/opt/pcm

the_installed_files_work() {
	local root=$PWD/root flags
	local top=$root$PREFIX

	make -s -C "$PCMEMU_TOP" install-tools PREFIX=$PREFIX DESTDIR="$root"
	expect 'files outside PREFIX' "$(find root ! -type d ! -path "root$PREFIX/*")" = ''
	refuses grep -rlF "$root" root

	export PKG_CONFIG_LIBDIR=$top/lib/pkgconfig PKG_CONFIG_SYSROOT_DIR=$root
	expect version "$("$top/bin/pcmctl" --version)" = "pcmctl $(pkg-config --modversion pcmemu)"
	read -ra flags < <(pkg-config --cflags --libs pcmemu)
	cc -Wall -Werror -o example "$top/share/pcmemu/examples/retire-early.c" "${flags[@]}"
	readelf -d example | grep -F libpcmemu.so.0
	fails_with 1 'not a whole PCM disk' env LD_LIBRARY_PATH="$top/lib" ./example /dev/null 4

	"$top/bin/pcmemu-wear-out" --help | grep 'uniform verify zipf'
	cp -r "$top/share/pcmemu/plugin" .
	make -s -C plugin pcm_example.so
	cmp "$PCMEMU_TOP/userspace/packaging/60-pcmemu.rules" "$top/lib/udev/rules.d/60-pcmemu.rules"
	test -s "$top/share/man/man1/pcmctl.1"
	test -s "$top/share/bash-completion/completions/pcmctl"
	test -s "$top/share/doc/pcmemu/reference/policies/index.rst"
}

the_man_page_has_every_command_option_and_setting() {
	local command word

	LC_ALL=C MANWIDTH=200 man --warnings -l "$PCMEMU_TOP/build/man/pcmctl.1" >page 2>warnings
	expect warnings "$(<warnings)" = ''
	for command in $(commands); do
		awk -v start="   $command" '/^(   )?[^ ]/ { on = $0 == start } on' page >section
		grep -q "pcmctl $command " section
		for word in $(pcmctl "$command" --help | awk '/^  --/ && $1 != "--help" { print $1 }'); do
			grep -qE "^ +$word( |\$)" section || fail "no $word under $command"
		done
	done
	for word in $(settings); do
		expect "entries for $word" "$(grep -cE "^ {7}$word=[^ ]*( |\$)" page)" -ge 1
	done
}

# completes LINE WORDS
completes() {
	COMP_LINE=$1 COMP_POINT=${#1} COMPREPLY=()
	_pcmctl pcmctl
	expect "completions of '$1'" "${COMPREPLY[*]}" = "$2"
}

the_completion_follows_the_help() {
	# shellcheck source=userspace/packaging/completion.sh
	. "$PCMEMU_TOP/userspace/packaging/completion.sh"
	completes 'pcmctl cr' create
	completes 'pcmctl create --d' --dry-run
	completes 'pcmctl create size=1M end' endurance=
	completes 'pcmctl create --config end' ''
	completes 'pcmctl sweep scheme=saf' safer:
	completes 'pcmctl sim level=st' start-gap
	completes 'pcmctl sim size=a' ''
	completes 'pcmctl replay end' ''
	completes 'pcmctl replay trace end' endurance=
	completes 'pcmctl sim --format ten' tencent
	completes 'pcmctl nonsense --' ''
}

run_cases the_installed_files_work the_man_page_has_every_command_option_and_setting \
	the_completion_follows_the_help
