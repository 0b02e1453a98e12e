# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Changes to the running kernel, undone in reverse however the script ends.

undo_steps=()

die() {
	echo "bench: $*" >&2
	exit 1
}

# on_exit COMMAND [ARGUMENT]...
on_exit() {
	undo_steps=("${*@Q}" "${undo_steps[@]}")
}

undo_all() {
	local status=$? step

	# A second interrupt, or a reader that is gone, must not cut this short.
	trap '' INT TERM HUP PIPE
	set +e
	for step in "${undo_steps[@]}"; do
		if ! eval "$step"; then
			echo "bench: could not undo a change: $step" >&2
			status=1
		fi
	done
	exit "$status"
}

put() {
	echo "$2" >"$1"
}

# change FILE VALUE, for files that hold one value or bracket the chosen one.
change() {
	local old

	[[ -w $1 ]] || die "cannot write $1: it needs root and a kernel with that feature"
	old=$(<"$1")
	old=${old#*[}
	on_exit put "$1" "${old%]*}"
	put "$1" "$2"
}

# await DESCRIPTION PID COMMAND...: polls COMMAND for as long as PID lives.
await() {
	until "${@:3}" &>/dev/null; do
		kill -0 "$2" 2>/dev/null || die "$1 ended before it was ready"
		sleep 0.5
	done
}

# stop SIGNAL PID
stop() {
	kill "-$1" "$2" 2>/dev/null
	wait "$2" 2>/dev/null
	return 0
}

trap undo_all EXIT
trap 'exit 130' INT TERM HUP PIPE
