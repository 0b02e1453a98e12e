/* SPDX-License-Identifier: GPL-2.0 */
#ifndef UNIT_LINUX_SORT_H
#define UNIT_LINUX_SORT_H

#include <assert.h>
#include <stdlib.h>

static inline void sort(void *items, size_t count, size_t size,
			int (*compare)(const void *, const void *),
			void (*exchange)(void *, void *, int))
{
	assert(!exchange);
	qsort(items, count, size, compare);
}

#endif /* UNIT_LINUX_SORT_H */
