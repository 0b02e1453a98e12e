# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# How in-guest drives and observes the system. Source it.

PATIENCE_S=180
# shellcheck disable=SC2034
CAP_SYS_MODULE=16

eventually() {
	local deadline=$((SECONDS + PATIENCE_S))

	until "$@"; do
		((SECONDS < deadline)) || return 1
		sleep 1
	done
}

apt_get() {
	DEBIAN_FRONTEND=noninteractive apt-get -y -o Dpkg::Use-Pty=0 "$@"
}

as_nobody() {
	setpriv --reuid nobody --regid nogroup --clear-groups "$@"
}

version() {
	dpkg-query -W -f '${Version}' hotlift
}

# unit PROPERTY
unit() {
	systemctl show --value --property "$1" hotlift
}

# has_replaced PID: whether the service runs again, as another process.
has_replaced() {
	[[ $(unit ActiveState) == active && $(unit MainPID) != "$1" ]]
}

balancing_is() {
	[[ $(</proc/sys/kernel/numa_balancing) == "$1" ]]
}

# has_workload JQ_CONDITION
has_workload() {
	hotlift status --json | jq -e "any(.workloads[]; $1)"
}

# has_workloads COUNT JQ_CONDITION
has_workloads() {
	hotlift status --json | jq -e "[.workloads[] | select($2)] | length == $1"
}

# hand_to_dkms MODULE: it copies that instead of compiling.
hand_to_dkms() {
	echo "MAKE='cp $1 .' CLEAN=true" >/etc/dkms/hotlift.conf
}

# fake_kernel RELEASE SED_SCRIPT: enough of a kernel for DKMS to attempt a build, which
# would fail. Its configuration is the running kernel's, edited by the script.
fake_kernel() {
	local generated=/lib/modules/$1/build/include/generated series=${1#6.}

	mkdir -p "$generated/uapi/linux"
	touch "/boot/vmlinuz-$1"
	sed "$2" "/boot/config-$(uname -r)" | tee "/boot/config-$1" "$generated/../../.config" |
		sed -n 's/^\(.*\)=y$/#define \1 1/p' >"$generated/autoconf.h"
	printf '#define LINUX_VERSION_%s\n' 'MAJOR 6' "PATCHLEVEL ${series%%.*}" 'SUBLEVEL 255' \
		>"$generated/uapi/linux/version.h"
}

describe_files() {
	local rewritten=(/etc/ld.so.cache "/lib/modules/$(uname -r)"/modules.*)

	# The pruned folders are the records of apt, dpkg, the journal and DKMS's signing key.
	find / -xdev \( -path /tmp -o -path /var/log -o -path /var/cache -o -path /var/lib/apt \
		-o -path /var/lib/dpkg -o -path '/var/lib/dkms/mok.*' \) -prune -o \
		-type f ! -name ld.so.cache ! -name 'modules.*' -printf '%p %M %u:%g %s %T@\n' -o \
		-printf '%p %M %u:%g %l\n' | sort
	md5sum "${rewritten[@]}"
	find /run -xdev -name '*hotlift*'
}

# Prints what a removal must leave as it found it.
describe_host() {
	describe_files
	dpkg-query -W -f '${Package} ${Status}\n'
	cut -d ' ' -f 1 /proc/modules | sort
	# Read-only entries are counters, and vm.stat_refresh acts when it is read. Any module
	# from outside the kernel's tree leaves a taint until the next boot.
	find /proc/sys -type f -perm -0600 ! -name ns_last_pid ! -name stat_refresh \
		! -name stable_secret ! -name tainted -exec grep -H '' {} + | sort
	grep -H '' /sys/kernel/mm/{numa/*,transparent_hugepage/{enabled,defrag}}
	systemctl list-units --all --plain --no-legend '*hotlift*'
}
