# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Runs apt-get unattended. Source it after common.sh.

as_root() {
	if ((EUID == 0)); then
		"$@"
	elif command -v sudo >/dev/null; then
		sudo "$@"
	else
		die "this needs root, and there is no sudo: $*"
	fi
}

apt_get() {
	as_root env DEBIAN_FRONTEND=noninteractive \
		apt-get -qq -o DPkg::Lock::Timeout=600 -o Dpkg::Use-Pty=0 "$@"
}

apt_update() (
	hold_lock apt-update
	note "updating the package lists"
	# One dead source of the host's must not stop what the others can serve.
	apt_get update >&2 || true
)
