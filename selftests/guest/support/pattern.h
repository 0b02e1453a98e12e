/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_GUEST_PATTERN_H
#define HOTLIFT_GUEST_PATTERN_H

#include <stdint.h>

#include "buffer.h"

/* Member i of a set is page (first + i) * stride, modulo the buffer's length. */
struct page_set {
	long first;
	long count;
	long stride;
};

static inline struct page_set contiguous(long first, long count)
{
	return (struct page_set){ first, count, 1 };
}

/* The stride is prime, so sets whose ranges are disjoint share no page. */
static inline struct page_set scattered(long first, long count)
{
	return (struct page_set){ first, count, 1000003 };
}

static inline long page_set_member(struct page_set set, long i, long pages)
{
	return (set.first + i) * set.stride % pages;
}

/* Random accesses to two sets. All zero, it is idle. */
struct pattern {
	struct page_set hot;
	int hot_store_percent;
	struct page_set other;
	int other_store_percent;
	int other_percent; /* of all accesses */
	int spins; /* after each access */
	int pause_ms; /* after each batch */
};

static inline struct pattern reading(struct page_set set)
{
	return (struct pattern){ .hot = set };
}

/* Nine accesses in ten go to the hot set and the rest anywhere. A fifth are stores. */
static inline struct pattern skewed(struct page_set hot, long pages)
{
	return (struct pattern){
		.hot = hot,
		.hot_store_percent = 20,
		.other = contiguous(0, pages),
		.other_store_percent = 20,
		.other_percent = 10,
	};
}

/* Makes a batch of accesses: about a millisecond's worth, if it does not spin. */
void pattern_run(const struct pattern *pattern, struct buffer *buffer);

#endif /* HOTLIFT_GUEST_PATTERN_H */
