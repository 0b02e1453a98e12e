// SPDX-License-Identifier: GPL-2.0
#include <dlfcn.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "preload.h"
#include "report.h"

#define ADAPTERS_FILE "libhotlift-adapters.so"
/* The dynamic linker splits its list at these, and expands what follows the last. */
#define UNSAFE_IN_PRELOAD " :$"

static bool find_in(const char *library, const char *folder, char *found)
{
	const char *slash = strrchr(library, '/');
	char path[PATH_MAX];

	return slash &&
	       snprintf(path, sizeof(path), "%.*s/%s/" ADAPTERS_FILE, (int)(slash - library),
			library, folder) < (int)sizeof(path) &&
	       realpath(path, found);
}

/* Ours goes first, so that it sees the calls to an allocator that the user preloads. */
static int prepend(const char *adapters)
{
	const char *others = getenv("LD_PRELOAD") ?: "";
	char *list;
	int err;

	if (strstr(others, adapters))
		return 0;
	if (asprintf(&list, "%s%s%s", adapters, *others ? ":" : "", others) < 0)
		return -1;
	err = setenv("LD_PRELOAD", list, true);
	free(list);
	return err;
}

int preload_adapters(void)
{
	Dl_info library = { .dli_fname = "libhotlift" };
	char adapters[PATH_MAX];

	dladdr(hotlift_version(), &library);
	/* As installed, and as built. */
	if (!find_in(library.dli_fname, "hotlift", adapters) &&
	    !find_in(library.dli_fname, "adapters", adapters))
		return report_failure("--tasks needs hotlift/%s beside %s, and it is not there",
				      ADAPTERS_FILE, library.dli_fname);
	if (strpbrk(adapters, UNSAFE_IN_PRELOAD))
		return report_failure("cannot preload '%s': its path has a space, ':' or '$'",
				      adapters);
	if (prepend(adapters))
		return report_failure("cannot set LD_PRELOAD: %s", strerror(errno));
	return EXIT_SUCCESS;
}
