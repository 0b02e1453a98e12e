// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "footprint.h"

static unsigned long read_kib(const char *path, const char *label)
{
	FILE *file = fopen(path, "r");
	char line[256];

	if (!file)
		err(1, "%s", path);
	while (fgets(line, sizeof(line), file)) {
		const char *found = strstr(line, label);

		if (found) {
			fclose(file);
			return strtoul(found + strlen(label), NULL, 10);
		}
	}
	errx(1, "%s has no line for %s", path, label);
}

void footprint_print(void)
{
	const char *node = getenv("FAST_NODE") ?: "0";
	char meminfo[PATH_MAX];

	snprintf(meminfo, sizeof(meminfo), "/sys/devices/system/node/node%s/meminfo", node);
	printf("huge_kib %lu\n", read_kib("/proc/self/smaps_rollup", "AnonHugePages:"));
	printf("room_kib %lu\n", read_kib(meminfo, "Active:") + read_kib(meminfo, "Inactive:"));
}
