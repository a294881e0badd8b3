#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The module exports all that a plug-in may call. pcmctl needs no list: it exports everything.

# shellcheck source=selftests/tools/lib.sh
. "$PCMEMU_TOP/selftests/tools/lib.sh"

# These build the layers and run them. They share headers with what plug-ins use, and are
# exported only if something that a plug-in may contain calls them.
CONTROLLER='^pcm_((choice|config|draw|encoder|kind|layer|leveller|lifetimes|medium|params?|plugins?'
CONTROLLER+='|policy|registry|scheme|wear)_.*|counters|settings|type_(choice|drift)'
CONTROLLER+='|builtin_kinds|forecast_require|page_(alloc|survey)|seeded_level)$'

compile() {
	cc -xc -D_GNU_SOURCE -I"$PCMEMU_TOP/module" -I"$PCMEMU_TOP/userspace/kernel/include" "$@"
}

# Those words of stdin that name a function or a variable of the core.
symbols() {
	grep -oE '\bpcm_\w+' | sort -u | comm -12 - defined
}

find_the_built_ins() {
	local source

	grep -rlE --include='*.c' '^const struct pcm_(scheme|policy|encoder|leveller)_ops ' \
		"$PCMEMU_TOP/module" >sources
	mapfile -t sources <sources
	for source in "${sources[@]#"$PCMEMU_TOP/"}"; do
		objects+=("$PCMEMU_TOP/build/obj/plain/${source%.c}.o")
	done
	grep -h '^#include "' "$PCMEMU_TOP/userspace/examples/plugin/"*.c "${sources[@]}" |
		sort -u >headers.c
	nm --extern-only --defined-only --just-symbols "$PCMEMU_TOP/build/pcmctl" | sort -u >defined
}

what_the_headers_declare() {
	compile -E -P headers.c | symbols | grep -vE "$CONTROLLER"
}

what_inline_functions_call() {
	compile -c -fkeep-inline-functions headers.c
	nm --undefined-only headers.o | symbols
}

what_the_built_ins_call() {
	nm --undefined-only "${objects[@]}" | symbols
}

what_the_manual_names() {
	cat "$PCMEMU_TOP"/Documentation/how-to/{plugins,add-a-scheme}.rst | symbols
}

exports() {
	local sources objects missing

	find_the_built_ins
	"$1" >wanted
	expect 'symbols to check' "$(wc -l <wanted)" -gt 0
	missing=$(sed -n 's/^EXPORT_SYMBOL_GPL(\(.*\));$/\1/p' "$PCMEMU_TOP/module/driver/exports.c" |
		sort | comm -23 wanted -)
	[[ ! $missing ]] || fail "exports.c lacks: ${missing//$'\n'/ }"
}

run_cases "exports what_"{the_headers_declare,inline_functions_call,the_built_ins_call} \
	"exports what_the_manual_names"
