# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# What every script shares. Source it.

TOP=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd -P)
CACHE=${XDG_CACHE_HOME:-$HOME/.cache}/hotlift
# depmod and modprobe are outside an ordinary user's PATH.
PATH=$PATH:/usr/sbin:/sbin
export TOP CACHE
# Deadlines are so many times longer on the debug kernel.
# shellcheck disable=SC2034
DEBUG_SLOWDOWN=4

note() {
	echo "${0##*/}: $*" >&2
}

die() {
	note "$@"
	exit 1
}

misuse() {
	note "$@"
	exit 2
}

# Prints the comment that opens the calling script.
print_help() {
	sed -n '3,/^[^#]/s/^# \?//p' "$0"
}

host_suite() {
	sed -n 's/^VERSION_CODENAME=//p' /etc/os-release
}

# hold_lock NAME: waits for the lock and holds it until this shell exits.
hold_lock() {
	mkdir -p "$CACHE"
	exec 9>"$CACHE/$1.lock"
	flock 9
}

release_lock() {
	exec 9>&-
}
