// SPDX-License-Identifier: MIT
/*
 * The allocator must not wait for a lock, so arrays are kept in tables where each has one place.
 * There is one for each power of two of their size. An array that is overwritten there only
 * counts as other memory.
 */
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>
#include <sys/mman.h>

#include "arrays.h"
#include "layout.h"

#define SMALLEST_ORDER 13
#define ORDERS 48
#define ARRAYS_PER_ORDER (1 << 16)
#define STARTS (1 << 22)

_Static_assert(ARRAYS_SMALLEST_BYTES == 1 << SMALLEST_ORDER, "no two arrays may start so near");

#define GET(field) atomic_load_explicit(&(field), memory_order_relaxed)
#define SET(field, value) atomic_store_explicit(&(field), value, memory_order_relaxed)

struct array {
	atomic_uintptr_t start, end;
	struct layout *_Atomic layout; /* once a task has depended on it */
};

/* Only the parts that are used get memory. */
static struct tables {
	atomic_uchar orders[STARTS]; /* of the array that starts at an address, or 0 */
	atomic_ullong used_orders;
	struct array arrays[ORDERS - SMALLEST_ORDER][ARRAYS_PER_ORDER];
} * _Atomic tables;

/* Covers the layouts. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static __thread bool holding_lock; /* their own allocations come back here */
static struct layout elsewhere; /* static, mapped, or allocated before we watched */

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

static atomic_uchar *order_at(uintptr_t start)
{
	return &GET(tables)->orders[(start >> SMALLEST_ORDER) % STARTS];
}

static struct array *place_of(uintptr_t start, int order)
{
	return &GET(tables)->arrays[order - SMALLEST_ORDER][(start >> order) % ARRAYS_PER_ORDER];
}

static void forget_layout(struct array *array)
{
	struct layout *layout;

	if (!GET(array->layout))
		return;
	take_lock();
	layout = atomic_exchange(&array->layout, NULL);
	if (layout)
		layout_clear(layout);
	free(layout);
	drop_lock();
}

void arrays_add(const void *start, size_t bytes)
{
	int order = 63 - __builtin_clzl(bytes | 1);
	struct array *array;

	if (order < SMALLEST_ORDER || order >= ORDERS || !start || !GET(tables) || holding_lock)
		return;
	if (!(GET(GET(tables)->used_orders) >> order & 1))
		GET(tables)->used_orders |= 1ULL << order;
	array = place_of((uintptr_t)start, order);
	forget_layout(array);
	SET(array->start, (uintptr_t)start);
	SET(array->end, (uintptr_t)start + bytes);
	SET(*order_at((uintptr_t)start), order);
}

void arrays_remove(const void *start)
{
	int order = GET(tables) && start ? GET(*order_at((uintptr_t)start)) : 0;
	struct array *array;

	if (!order || holding_lock)
		return;
	array = place_of((uintptr_t)start, order);
	if (GET(array->start) != (uintptr_t)start)
		return;
	SET(array->end, 0);
	SET(*order_at((uintptr_t)start), 0);
	forget_layout(array);
}

/* An array is under twice its order's size, so it starts in one of three places. */
static struct array *array_around(uintptr_t address)
{
	uint64_t orders = tables ? GET(GET(tables)->used_orders) : 0;

	for (; orders; orders &= orders - 1) {
		int order = __builtin_ctzl(orders);

		for (uintptr_t back = 0; back < 3; back++) {
			struct array *array = place_of(address - (back << order), order);

			if (GET(array->start) <= address && address < GET(array->end))
				return array;
		}
	}
	return NULL;
}

static struct layout *layout_around(const void *address)
{
	struct array *array = array_around((uintptr_t)address);
	struct layout *layout = array ? array->layout : NULL;

	if (array && !layout) {
		layout = calloc(1, sizeof(*layout));
		if (layout)
			layout->end = GET(array->end);
		array->layout = layout;
	}
	return layout ?: &elsewhere;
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

static struct tables *map_tables(void)
{
	void *memory = mmap(NULL, sizeof(*tables), PROT_READ | PROT_WRITE,
			    MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);

	if (memory == MAP_FAILED)
		return NULL;
	madvise(memory, sizeof(*tables), MADV_NOHUGEPAGE);
	return memory;
}

/*
 * Holding the lock across a fork could deadlock with another library's handler,
 * so a child that finds it taken gives up what it inherited.
 */
static void recover_in_child(void)
{
	if (pthread_mutex_trylock(&lock)) {
		tables = map_tables();
		elsewhere = (struct layout){};
	}
	lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
}

static void start_watching(void)
{
	tables = map_tables();
	pthread_atfork(NULL, NULL, recover_in_child);
}

void arrays_watch(void)
{
	static pthread_once_t once = PTHREAD_ONCE_INIT;

	pthread_once(&once, start_watching);
}
