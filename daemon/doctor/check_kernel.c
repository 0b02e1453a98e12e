// SPDX-License-Identifier: GPL-2.0
/* Whether the module and the tracer can run on this kernel. */
#include <stdio.h>
#include <string.h>

#include "exam.h"
#include "host.h"

/* Those of kmod/compat/check-kernel.sh, and what loading and binding take. */
static const char *const needed_options[] = { "X86_64",	 "MODULES",	   "ACPI_NUMA",
					      "KPROBES", "NUMA_BALANCING", "TRANSPARENT_HUGEPAGE",
					      "MEMCG",	 "CPUSETS",	   "TRACEPOINTS",
					      NULL };

/* REVIEWED_SERIES is a list such as "6.1 6.12". The build itself checks the point release. */
static bool is_reviewed(const char *release)
{
	size_t major = strspn(release, "0123456789");
	size_t minor = release[major] ? strspn(release + major + 1, "0123456789") : 0;
	char series[32];

	snprintf(series, sizeof(series), " %.*s ", (int)(major + 1 + minor), release);
	return strstr(" " REVIEWED_SERIES " ", series);
}

/* A kernel that does not show its configuration gets the benefit of the doubt. */
static const char *missing_option(const char *release)
{
	const char *config = host_text("boot/config-%s", release);

	for (const char *const *option = needed_options; *config && *option; option++) {
		char line[64];

		snprintf(line, sizeof(line), "\nCONFIG_%s=y", *option);
		if (!strstr(config, line))
			return *option;
	}
	return NULL;
}

static void judge_kernel(struct exam *exam)
{
	const char *release = exam->release, *missing = missing_option(release);

	if (!is_reviewed(release)) {
		exam_find(exam, "kernel", exam->status ? VERDICT_WARNING : VERDICT_PROBLEM,
			  "This is Linux %s, and the module was reviewed only for: %s.", release,
			  REVIEWED_SERIES);
		exam_advise(exam,
			    "Boot one of those. Or build it with HOTLIFT_UNREVIEWED=1, and try "
			    "it as a dry run on a host that can bear a crash.");
	} else if (missing) {
		exam_find(exam, "kernel", VERDICT_PROBLEM, "Linux %s was built without CONFIG_%s.",
			  release, missing);
		exam_advise(exam, "Boot Debian's amd64 kernel, or build yours with that option.");
	} else if (!strcmp(host_text("sys/hypervisor/guest_type"), "PV")) {
		exam_find(exam, "kernel", VERDICT_PROBLEM,
			  "This is a Xen PV guest, which cannot write its own page tables.");
		exam_advise(exam, "Run it as a PVH or HVM guest.");
	} else {
		exam->kernel_suits = true;
		exam_find(exam, "kernel", VERDICT_OK, "Linux %s is supported.", release);
	}
}

static void judge_tracing(struct exam *exam)
{
	if (!host_has("sys/kernel/btf/vmlinux")) {
		exam_find(exam, "tracing", VERDICT_WARNING,
			  "The kernel has no BTF, which 'hotlift trace' needs.");
		exam_advise(exam, "Boot one with CONFIG_DEBUG_INFO_BTF, or use the events in "
				  "/sys/kernel/tracing/events/hotlift.");
	} else if (strstr(host_text("sys/kernel/security/lockdown"), "[confidentiality]")) {
		exam_find(exam, "tracing", VERDICT_WARNING,
			  "Lockdown keeps 'hotlift trace' from reading the kernel's memory.");
		exam_advise(exam, "Boot with lockdown=integrity, or watch with 'hotlift top'.");
	} else {
		exam_find(exam, "tracing", VERDICT_OK, "The kernel has BTF, for 'hotlift trace'.");
	}
}

void check_kernel(struct exam *exam)
{
	judge_kernel(exam);
	judge_tracing(exam);
}
