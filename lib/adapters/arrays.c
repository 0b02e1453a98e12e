// SPDX-License-Identifier: MIT
#include <errno.h>
#include <pthread.h>
#include <search.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>

#include "arrays.h"
#include "layout.h"

#define FILTER_BITS 16

struct array {
	uintptr_t start;
	struct layout layout;
};

static atomic_bool watching;
/* Counts the arrays by a hash of their start, so that free() seldom needs the lock. */
static atomic_uint filter[1 << FILTER_BITS];

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static __thread bool holding_lock; /* our own allocations come back here */
static void *arrays;
static struct layout elsewhere; /* static, mapped, or allocated before we watched */

static atomic_uint *filter_slot(uintptr_t start)
{
	return &filter[start * 0x9e3779b97f4a7c15ULL >> (64 - FILTER_BITS)];
}

static void take_lock(void)
{
	holding_lock = true;
	pthread_mutex_lock(&lock);
}

static void drop_lock(void)
{
	pthread_mutex_unlock(&lock);
	holding_lock = false;
}

/* Arrays that overlap are equal. */
static int compare(const void *left, const void *right)
{
	const struct array *a = left, *b = right;

	return (a->start >= b->layout.end) - (b->start >= a->layout.end);
}

static struct array *find(uintptr_t start, size_t bytes)
{
	const struct array key = { start, { .end = start + bytes } };
	struct array **node = tfind(&key, &arrays, compare);

	return node ? *node : NULL;
}

static void forget(struct array *array)
{
	tdelete(array, &arrays, compare);
	--*filter_slot(array->start);
	layout_clear(&array->layout);
	free(array);
}

static void remember(uintptr_t start, size_t bytes)
{
	struct array *array;

	/* Some other interface may have freed what was here. */
	while ((array = find(start, bytes)))
		forget(array);
	array = malloc(sizeof(*array));
	if (!array)
		return;
	*array = (struct array){ start, { .end = start + bytes } };
	if (tsearch(array, &arrays, compare))
		++*filter_slot(start);
	else
		free(array);
}

void arrays_add(const void *start, size_t bytes)
{
	int saved_errno;

	if (bytes < ARRAYS_SMALLEST_BYTES || !start || !watching || holding_lock)
		return;
	saved_errno = errno;
	take_lock();
	remember((uintptr_t)start, bytes);
	drop_lock();
	errno = saved_errno;
}

void arrays_remove(const void *start)
{
	struct array *array;

	if (!watching || !*filter_slot((uintptr_t)start) || holding_lock)
		return;
	take_lock();
	array = find((uintptr_t)start, 1);
	if (array && array->start == (uintptr_t)start)
		forget(array);
	drop_lock();
}

static struct layout *layout_around(const void *address)
{
	struct array *array = find((uintptr_t)address, 1);

	return array ? &array->layout : &elsewhere;
}

void arrays_note_dependence(const void *address)
{
	take_lock();
	layout_add(layout_around(address), (uintptr_t)address);
	drop_lock();
}

void arrays_infer(struct hotlift_range *range)
{
	take_lock();
	layout_infer(layout_around(range->start), range);
	drop_lock();
}

/*
 * Holding the lock across a fork could deadlock with another library's handler,
 * so a child that finds it taken gives up what it inherited.
 */
static void recover_in_child(void)
{
	if (pthread_mutex_trylock(&lock)) {
		arrays = NULL;
		elsewhere = (struct layout){};
	}
	lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
}

void arrays_watch(void)
{
	if (!atomic_exchange(&watching, true))
		pthread_atfork(NULL, NULL, recover_in_child);
}
