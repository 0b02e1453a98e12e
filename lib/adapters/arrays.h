/* SPDX-License-Identifier: MIT */
/* The program's large allocations, and the addresses in them that tasks depend on. */
#ifndef HOTLIFT_ADAPTERS_ARRAYS_H
#define HOTLIFT_ADAPTERS_ARRAYS_H

#include "hotlift_tasks.h"

#define ARRAYS_SMALLEST_BYTES 8192

/* Until this is called, no allocation is recorded. */
void arrays_watch(void);

/* For the allocator. Both take NULL, and take a lock only for an array that tasks have used. */
void arrays_add(const void *start, size_t bytes);
void arrays_remove(const void *start);

void arrays_note_dependence(const void *address);

/* As layout_infer(), for a range that starts at a noted address. */
void arrays_infer(struct hotlift_range *range);

#endif /* HOTLIFT_ADAPTERS_ARRAYS_H */
