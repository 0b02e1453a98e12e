// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "hotlift_version.h"
#include "report.h"
#include "service/files.h"
#include "service/presence.h"
#include "spelling.h"
#include "tunables.h"

struct hotlift_tunable *tunables_find(struct hotlift_tunable **tunables, char *name)
{
	struct nearest nearest = {};
	char release[32];

	for (spelling_key(name); *tunables; tunables++) {
		if (!strcmp((*tunables)->name, name))
			return *tunables;
		spelling_offer(&nearest, name, (*tunables)->name);
	}
	if (!files_read_line(MODULE_FOLDER "/version", release, sizeof(release)) &&
	    strcmp(release, HOTLIFT_VERSION) != 0)
		report_failure("the loaded module is release %s, which has no tunable '%s'",
			       release, name);
	else
		report_failure("there is no tunable '%s'; the nearest is %s", name,
			       nearest.name ?: "none");
	return NULL;
}
