#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Usage: probe.sh KERNEL_TREE REQUESTED COMPILER [FLAG]...
#
# Prints features.h: a 1 for each probe of probes.c that compiles, and a 0 for each other.
# An unreviewed kernel is refused unless REQUESTED is 1.
set -eu

here=$(dirname "$0") tree=$1 requested=$2 status=0
shift 2
reason=$(sh "$here/check-kernel.sh" "$tree") || status=$?
if [ "$status" = 1 ] || { [ "$status" != 0 ] && [ "$requested" != 1 ]; }; then
	echo "Hotlift is not for this kernel: $reason." >&2
	[ "$status" = 1 ] ||
		echo "To build it anyway, set HOTLIFT_UNREVIEWED=1. It then loads as a dry run." >&2
	exit 1
fi
echo "#define HL_UNREVIEWED $((status != 0))"

# One run of the compiler serves all. An error inside a macro is traced by the notes after it.
LC_ALL=C "$@" -fsyntax-only "$here/probes.c" 2>&1 | awk -F : '
	FILENAME != "-" {
		if (sub(/^PROBE[(]/, "")) {
			sub(/[,)].*/, "")
			names[++count] = $0
		}
		probe_at[FNR] = count
		next
	}
	$4 ~ /error|warning/ { blaming = $4 ~ /error/; unexplained += blaming }
	blaming && $1 ~ /probes[.]c$/ && probe_at[$2 + 0] {
		failed[probe_at[$2 + 0]] = 1
		blaming = 0
		unexplained--
	}
	{ text = text $0 "\n" }
	END {
		# The last probe must fail, and the one before it must not.
		if (unexplained || (count - 1) in failed || !(count in failed)) {
			printf "%sCannot probe this kernel.\n", text >"/dev/stderr"
			exit 1
		}
		for (i = 1; i < count - 1; i++)
			print "#define HL_HAVE_" names[i], !(i in failed)
	}' "$here/probes.c" -
