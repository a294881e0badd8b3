# SPDX-License-Identifier: GPL-2.0
# Prints the "sh" blocks of a tutorial. Blocks in "text" or "console" show output. Any other
# block is an error, since it could hold commands that nothing tests.

function refuse(why) {
	print FILENAME ":" FNR ": " why >"/dev/stderr"
	refused = 1
	exit 1
}

/^ *$/ { next }

{ indent = match($0, /[^ ]/) - 1 }

language && indent > outer {
	if (!inner && $1 ~ /^:[a-z-]+:$/)
		next
	if (!inner)
		inner = indent
	if (language == "sh") {
		print substr($0, inner + 1)
		found = 1
	}
	next
}

{ language = "" }

/^ *\.\. +(code-block|code|sourcecode)::/ {
	if ($3 !~ /^(sh|text|console)$/)
		refuse("a block must be in sh, text or console")
	language = $3
	outer = indent
	inner = 0
	next
}

/^ *\.\. +(include|literalinclude|parsed-literal)::/ || (/::$/ && $1 != "..") {
	refuse("use a code-block, in sh, text or console")
}

END {
	if (!refused && !found)
		refuse("there are no commands")
	exit refused
}
