/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_GUEST_BUFFER_H
#define HOTLIFT_GUEST_BUFFER_H

#include <stdbool.h>
#include <stdint.h>

#include "util.h"

#define WORDS_PER_PAGE (PAGE_BYTES / (long)sizeof(uint64_t))

enum backing {
	BACKING_ANON,
	BACKING_HUGE,
	BACKING_SHMEM,
	BACKING_FILE, /* needs disk_mount() */
	BACKING_POOL, /* hugetlbfs */
	BACKING_POOL_SHARED, /* the start of a whole GiB, whose page table children share */
};

/*
 * Memory whose every byte is known. A page's content follows from the seed, its
 * index and the number of stores it has had, and a store is an increment, so a
 * lost one never heals.
 */
struct buffer {
	char *base;
	long pages;
	uint64_t seed;
	uint32_t *stores;
	int fd;
};

/* The pages start on the node given, or where first touch puts them, and are left unbound. */
void buffer_create(struct buffer *buffer, long pages, enum backing backing, int node);
void buffer_destroy(struct buffer *buffer);
/* Address space for a buffer, aligned for huge pages. */
void *buffer_reserve(long pages);

static inline long buffer_bytes(const struct buffer *buffer)
{
	return buffer->pages * PAGE_BYTES;
}

static inline uint64_t *buffer_page(const struct buffer *buffer, long page)
{
	return (uint64_t *)(buffer->base + page * PAGE_BYTES);
}

/* An odd step visits every word, and starting from the index spreads stores over all lines. */
static inline long buffer_stored_word(long page, uint32_t nth)
{
	return (page + nth * 9UL) % WORDS_PER_PAGE;
}

static inline void buffer_store(struct buffer *buffer, long page)
{
	buffer_page(buffer, page)[buffer_stored_word(page, buffer->stores[page]++)]++;
}

void buffer_render(uint64_t seed, long page, uint32_t stores, uint64_t *words);

/* These suit workload_call(). */
long buffer_fill(struct buffer *buffer, long unused);
/* Pages that are absent are faulted in on that node. */
long buffer_fill_on(struct buffer *buffer, long node);
/* Expects new content in every word from now on, and leaves writing it to the caller. */
long buffer_reseed(struct buffer *buffer, long unused);
long buffer_store_to_all(struct buffer *buffer, long unused);
long buffer_advise(struct buffer *buffer, long advice);
long buffer_count_wrong_pages(struct buffer *buffer, long unused);

#endif /* HOTLIFT_GUEST_BUFFER_H */
