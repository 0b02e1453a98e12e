/* SPDX-License-Identifier: MIT */
#ifndef HOTLIFT_ADAPTERS_STARPU_RANGES_H
#define HOTLIFT_ADAPTERS_STARPU_RANGES_H

#include <starpu.h>

#include "hotlift_tasks.h"

#define MAX_RANGES_PER_BUFFER 16

/*
 * The memory behind one of StarPU's own data interfaces. Returns the number of
 * ranges, whose access is left unset. Those not allocated yet start at NULL.
 */
size_t buffer_ranges(enum starpu_data_interface_id id, const void *interface,
		     struct hotlift_range *ranges);

#endif /* HOTLIFT_ADAPTERS_STARPU_RANGES_H */
