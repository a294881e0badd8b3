#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The layout check of "make lint" finds each thing that it forbids.

# shellcheck source=selftests/tools/lib.sh
. "$PCMEMU_TOP/selftests/tools/lib.sh"

LAYOUT=$PCMEMU_TOP/selftests/lint/layout

# write FILE LINE...
write() {
	mkdir -p "module/core/${1%/*}"
	printf '%s\n' "${@:2}" >"module/core/$1"
}

files_that_include_each_other() {
	write cells/a.c '#include "core/cells/b.h"'
	write cells/b.c '#include "core/base/c.h"'
	"$LAYOUT" module/core/*/*
	write cells/b.c '#include "core/cells/a.h"'
	fails_with 1 'a circle' "$LAYOUT" module/core/*/*
}

a_circle_behind_a_shared_header() {
	write cells/both.h 'void up(void);' 'void down(void);'
	write cells/a.c '#include "core/cells/both.h"' 'void up(void)' '{' '	down();' '}'
	write cells/b.c '#include "core/cells/both.h"' 'void down(void)' '{' '}'
	"$LAYOUT" module/core/*/*
	write cells/b.c '#include "core/cells/both.h"' 'void down(void)' '{' '	up();' '}'
	fails_with 1 'b.c uses up()' "$LAYOUT" module/core/*/*
}

an_arrow_up_the_layers() {
	write settings/a.c '#include "core/cells/b.h"'
	fails_with 1 'which is above it' "$LAYOUT" module/core/*/*
}

a_crowded_folder() {
	"$LAYOUT" notes/{1..22}
	fails_with 1 'notes: 23 loose files' "$LAYOUT" notes/{1..23}
}

run_cases files_that_include_each_other a_circle_behind_a_shared_header an_arrow_up_the_layers \
	a_crowded_folder
