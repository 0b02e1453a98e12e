# SPDX-License-Identifier: GPL-2.0
# Turns the output of "hotlift COMMAND --help" into a subsection of the manual.

function escaped(text) {
	gsub(/\\/, "\\e", text)
	gsub(/-/, "\\-", text)
	gsub(/'/, "\\(aq", text)
	return text ~ /^\./ ? "\\&" text : text
}

# Capitals stand for values, and the rest is typed as it is.
function syntax(text) {
	text = escaped(text)
	gsub(/[A-Z]+/, "\\fI&\\fB", text)
	return "\\fB" text "\\fR"
}

/^Usage: / {
	print ".SS " $3
	print syntax(substr($0, 8))
	next
}

/^$/ {
	in_paragraph = 0
	next
}

# A term, with its text after a gap or on the lines below.
/^  [^ ]/ {
	$0 = substr($0, 3)
	gap = match($0, /  +/) ? RSTART : length($0) + 1
	print ".TP"
	print syntax(substr($0, 1, gap - 1))
	$0 = substr($0, gap)
	in_paragraph = 0
}

/^[^ ]/ && !in_paragraph {
	print ".PP"
	in_paragraph = 1
}

NF {
	sub(/^ +/, "")
	print escaped($0)
}
