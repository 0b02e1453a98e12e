# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Runs shell functions as test cases. Source it.

# run_case FUNCTION: prints "ok" if every command in it succeeds, or else its trace and "not ok".
# Bash ignores "set -e" inside a condition, so do not call this in one.
run_case() {
	local start=$SECONDS trace status

	trace=$(
		exec 2>&1
		set -ex -o pipefail
		"$1"
	)
	status=$?
	if ((status)); then
		tail -n 40 <<<"$trace" | sed 's/^/# /'
		echo -n 'not '
	fi
	echo "ok - ${1//_/ } ($((SECONDS - start)) s)"
	return "$status"
}

# "!" would hide a failure from "set -e".
fails() {
	if "$@"; then
		return 1
	fi
}
