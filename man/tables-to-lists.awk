# SPDX-License-Identifier: GPL-2.0
# Turns the tables of a Markdown page into definition lists, which fit a terminal.

function split_row(cells) {
	gsub(/\\\|/, SUBSEP)
	gsub(/^\| *| *\|$/, "")
	return split($0, cells, / *\| */)
}

# The first cell is the term. Of several others, each is named by its heading.
function print_row(    cells, count, column, text) {
	count = split_row(cells)
	for (column = 2; column <= count; column++) {
		if (cells[column] == "")
			continue
		text = text (text == "" ? "" : "  \n  ")
		text = text (count > 2 ? "*" headings[column] ":* " : "") cells[column]
	}
	text = cells[1] "\n: " text "\n"
	gsub(SUBSEP, "|", text)
	print text
}

/^```/ {
	in_code = !in_code
}

in_code || !/^\|/ {
	row = 0
	print
	next
}

++row == 1 {
	split_row(headings)
}

row > 2 {
	print_row()
}
