/* SPDX-License-Identifier: MIT */
#ifndef HOTLIFT_ADAPTERS_RANGES_H
#define HOTLIFT_ADAPTERS_RANGES_H

#include "hotlift_tasks.h"

/*
 * Leaves those of a task's ranges that are worth naming and fit in one hint, and
 * returns their number. A range may be empty or wrap, as a token's does.
 */
size_t ranges_trim(struct hotlift_range *ranges, size_t count);

#endif /* HOTLIFT_ADAPTERS_RANGES_H */
