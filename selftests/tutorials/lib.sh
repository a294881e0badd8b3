# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Runs the commands of Documentation/tutorials as they are written. A tutorial that says
# "Run this as root" belongs to device/tutorials.sh, and any other to tools/tutorials.sh.

TUTORIALS=$PCMEMU_TOP/Documentation/tutorials

# follow TUTORIAL: one shell runs all its commands, starting at the top of the checkout. Each
# must succeed, unless it ends in "# fails".
follow() {
	local commands command line

	commands=$(awk -f "$PCMEMU_TOP/selftests/tutorials/commands.awk" "$1")
	export TMPDIR=$PWD
	cd "$PCMEMU_TOP" || return
	command=''
	while IFS= read -r -u 3 line; do
		command+=$line$'\n'
		# A loop or a here-document goes on until the shell can parse it.
		[[ $line != *\\ && ! $(bash -n <<<"$command" 2>&1) ]] || continue
		echo "\$ $command"
		if [[ $line == *'# fails' ]]; then
			refuses eval "$command"
		else
			eval "$command"
		fi
		command=''
	done 3<<<"$commands"
	[[ ! $command ]] || fail "the shell cannot parse: $command"
}

follow_tutorial() {
	follow "$TUTORIALS/$1"
}

# find_tutorials root|user: fills "cases", for run_cases.
find_tutorials() {
	local file who

	cases=()
	for file in "$TUTORIALS"/*.rst; do
		who=user
		! grep -q '^Run this as root' "$file" || who=root
		[[ $who != "$1" ]] || cases+=("follow_tutorial ${file##*/}")
	done
}
