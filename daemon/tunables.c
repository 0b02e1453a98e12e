// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "report.h"
#include "spelling.h"
#include "tunables.h"

struct hotlift_tunable *tunables_find(struct hotlift_tunable **tunables, char *name)
{
	struct nearest nearest = {};

	for (spelling_key(name); *tunables; tunables++) {
		if (!strcmp((*tunables)->name, name))
			return *tunables;
		spelling_offer(&nearest, name, (*tunables)->name);
	}
	report_failure("there is no tunable '%s'; the nearest is %s, and 'hotlift get' lists them",
		       name, nearest.name ?: "none");
	return NULL;
}
