# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Bash completion for pcmctl. Every word comes from its --help, so none can go stale.

# The names that a setting allows, up to any argument: "(none, ecp:N)" gives "none ecp:".
_pcmctl_values() {
	"$1" create --help | awk -v key="  $2=" '
		found && !/ to / { gsub(/[(),]/, ""); gsub(/:[^ ]*/, ":"); print }
		{ found = index($0, key) == 1 }'
}

_pcmctl() {
	local program=${1/#\~/$HOME} line=${COMP_LINE:0:COMP_POINT} words word help choices='' disk

	# Bash splits COMP_WORDS at "=" and ":" too.
	read -ra words <<<"${line}_"
	word=${words[-1]%_}
	if ((${#words[@]} == 2)) || [[ ${words[1]} == help ]]; then
		choices="--help --version $("$program" --help | awk '/^  [a-z]/ { print $1 }')"
	elif ! help=$("$program" help "${words[1]}" 2>/dev/null); then
		return
	elif [[ ${words[-2]} == --format && $help == *'  --format '* ]]; then
		choices=$("$program" replay --help | sed -n '/^Formats:/,/^$/s/^  \([^ ]*\).*/\1/p')
	elif [[ ${words[-2]} == --* && $help == *"  ${words[-2]} "[A-Z]* ]]; then
		: # An option's value: bash offers files.
	elif [[ $word == -* ]]; then
		choices=$(awk '/^  --/ { print $1 }' <<<"$help")
	elif [[ $help == *KEY=VALUE* && $word == *=* ]]; then
		choices=$(_pcmctl_values "$program" "${word%%=*}")
		word=${word#*=}
	elif [[ $help == *'...] [KEY=VALUE'* || ($help == *KEY=VALUE* && ${#words[@]} -gt 3) ]]; then
		choices=$("$program" create --help | sed -n 's/^  \([a-z_]*=\).*/\1/p')
	elif [[ $help == *'...] DEV'* && ${words[*]:2:${#words[@]}-3} != *pcm[0-9]* ]]; then
		for disk in /dev/pcm[0-9]*; do
			[[ $disk != /dev/pcm*p* && -b $disk ]] && choices+=" $disk ${disk#/dev/}"
		done
	fi
	# Bash would replace only what follows a colon.
	[[ $word != *:* ]] || choices=''
	mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
	[[ ${COMPREPLY[0]:-} != *[=:] ]] || compopt -o nospace 2>/dev/null || true
}

complete -o default -F _pcmctl pcmctl
