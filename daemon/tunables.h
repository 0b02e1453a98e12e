/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_TUNABLES_H
#define HOTLIFT_TUNABLES_H

#include "hotlift.h"

/* Respells @name in place. Returns NULL, and says which is nearest, if there is none. */
struct hotlift_tunable *tunables_find(struct hotlift_tunable **tunables, char *name);

#endif /* HOTLIFT_TUNABLES_H */
