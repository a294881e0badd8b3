# SPDX-License-Identifier: GPL-2.0
# Turns the text of --help into the body of a man page.

function escape(text) {
	gsub(/\\/, "\\e", text)
	gsub(/-/, "\\-", text)
	gsub(/'/, "\\(aq", text)
	sub(/^ +/, "", text)
	return "\\&" text
}

# A paragraph starts only once it has text, since an empty one draws a warning.
function put(text) {
	if (blank)
		print ".PP"
	blank = 0
	print text
}

/^(Options:)?$/ {
	blank = 1
	next
}

sub(/^Usage: /, "") {
	put("\\fB" escape($0) "\\fR")
	blank = 1
	next
}

/^Example: / {
	blank = 1
	put(escape($0))
	blank = 1
	next
}

match($0, /^  (--[a-z-]+( [A-Z][^ ]*)?|[a-z_]+=[^ ]*) /) {
	blank = 0
	put(".TP\n\\fB" escape(substr($0, 1, RLENGTH - 1)) "\\fR")
	$0 = substr($0, RLENGTH)
}

{
	put(escape($0))
}
