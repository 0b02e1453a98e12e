# SPDX-License-Identifier: GPL-2.0
# Reads the output of run-programs, and prints the first lines that each
# failed case logged, and what the guest runner had to say.

BEGIN {
	MOST_LINES = 4
}

/^# +#  RUN / {
	text = ""
	lines = 0
	next
}

/^# not ok [0-9]+ / {
	printf "%s", text
	next
}

/^guest: / {
	print
}

lines++ < MOST_LINES {
	sub(/^[# ]+/, "")
	text = text substr($0, 1, 200) "\n"
}
