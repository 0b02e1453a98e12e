# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Where PostgreSQL is, and whom to run it as.

PG_BIN=$(printf '%s\n' /usr/lib/postgresql/*/bin | sort -V | tail -n 1)
[[ -x $PG_BIN/postgres ]] || die "PostgreSQL is not installed under /usr/lib/postgresql"

# The server refuses root. Sets as_owner to a prefix that runs a command as FOLDER's owner.
become_owner_of() {
	as_owner=(env -C /)
	((EUID)) || as_owner+=(setpriv --reuid "$(stat -c %u "$1")" --regid "$(stat -c %g "$1")"
		--clear-groups)
}
