#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Usage: check-kernel.sh KERNEL_TREE
#
# Says why the module is not for that kernel, if it is not. The status is then 1 if it cannot
# be built, and 2 if it is only unreviewed. Kbuild and the DKMS package both ask.
set -eu

tree=$1
for option in X86_64 ACPI_NUMA KPROBES NUMA_BALANCING TRANSPARENT_HUGEPAGE MEMCG CPUSETS \
	TRACEPOINTS; do
	if ! grep -qs "^#define CONFIG_$option 1" "$tree/include/generated/autoconf.h"; then
		echo "it was built without CONFIG_$option"
		exit 1
	fi
done

awk '
	$2 == "LINUX_VERSION_MAJOR" { major = $3 }
	$2 == "LINUX_VERSION_PATCHLEVEL" { minor = $3 }
	$2 == "LINUX_VERSION_SUBLEVEL" { point = $3 }
	split($0, part, ".") == 3 && /^[0-9]/ {
		reviewed = reviewed " " part[1] "." part[2]
		if (part[1] == major && part[2] == minor) {
			oldest = $0
			safe = point + 0 >= part[3] + 0
		}
	}
	END {
		if (safe)
			exit 0
		if (oldest)
			print major "." minor "." point " lacks fixes to migration that came by " oldest
		else
			print major "." minor " is not among the reviewed series:" reviewed
		exit 2
	}' "$tree/include/generated/uapi/linux/version.h" "$(dirname "$0")/reviewed-releases"
