// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "buffer.h"
#include "disk.h"
#include "node.h"

#define HUGE_BYTES (PAGES_PER_HUGE * PAGE_BYTES)
#define GIB (1024 * MIB)
#define ODD_MIXER 0x9e3779b97f4a7c15

void buffer_render(uint64_t seed, long page, uint32_t stores, uint64_t *words)
{
	uint64_t word =
		((seed << 32) + page * WORDS_PER_PAGE) * ODD_MIXER + stores / WORDS_PER_PAGE;

	for (long i = 0; i < WORDS_PER_PAGE; i++, word += ODD_MIXER)
		words[i] = word;
	for (uint32_t nth = 0; nth < stores % WORDS_PER_PAGE; nth++)
		words[buffer_stored_word(page, nth)]++;
}

void *buffer_reserve(long pages)
{
	char *area = mmap(NULL, pages * PAGE_BYTES + HUGE_BYTES, PROT_NONE,
			  MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	must(area != MAP_FAILED, "mmap");
	return area + -(uintptr_t)area % HUGE_BYTES;
}

/* Filling a file through its mapping takes several times as long. */
static void write_file(struct buffer *buffer)
{
	static uint64_t chunk[64][WORDS_PER_PAGE];

	for (long page = 0; page < buffer->pages;) {
		long bytes = 0;

		for (; bytes < (long)sizeof(chunk) && page < buffer->pages; bytes += PAGE_BYTES)
			buffer_render(buffer->seed, page++, 0, chunk[bytes / PAGE_BYTES]);
		must(write(buffer->fd, chunk, bytes) == bytes, "write");
	}
}

static void map_file(struct buffer *buffer)
{
	buffer->fd = open(DISK_DIR, O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
	must(buffer->fd >= 0, DISK_DIR);
	write_file(buffer);
	must(mmap(buffer->base, buffer_bytes(buffer), PROT_READ | PROT_WRITE,
		  MAP_FIXED | MAP_SHARED | MAP_POPULATE, buffer->fd, 0) != MAP_FAILED,
	     "mmap");
}

static void map_memory(struct buffer *buffer, enum backing backing)
{
	int sharing = backing == BACKING_SHMEM ? MAP_SHARED : MAP_PRIVATE;

	must(mmap(buffer->base, buffer_bytes(buffer), PROT_READ | PROT_WRITE,
		  MAP_FIXED | MAP_ANONYMOUS | sharing, -1, 0) != MAP_FAILED,
	     "mmap");
	buffer_advise(buffer, backing == BACKING_HUGE ? MADV_HUGEPAGE : MADV_NOHUGEPAGE);
	buffer_advise(buffer, MADV_POPULATE_WRITE);
	buffer_fill(buffer, 0);
}

static void map_pool(struct buffer *buffer, enum backing backing)
{
	int flags = MAP_ANONYMOUS | MAP_HUGETLB;

	if (backing == BACKING_POOL)
		buffer->base = mmap(NULL, buffer_bytes(buffer), PROT_READ | PROT_WRITE,
				    flags | MAP_PRIVATE, -1, 0);
	else
		buffer->base = mmap((void *)(1024 * GIB), GIB, PROT_READ | PROT_WRITE,
				    flags | MAP_SHARED | MAP_NORESERVE | MAP_FIXED_NOREPLACE, -1,
				    0);
	must(buffer->base != MAP_FAILED, "mmap");
	buffer_fill(buffer, 0);
}

void buffer_create(struct buffer *buffer, long pages, enum backing backing, int node)
{
	*buffer = (struct buffer){
		.base = buffer_reserve(pages),
		.pages = pages,
		.seed = getpid(),
		.stores = calloc(pages, sizeof(*buffer->stores)),
		.fd = -1,
	};
	must(buffer->stores, "calloc");
	node_bind_task(node);
	if (backing == BACKING_FILE)
		map_file(buffer);
	else if (backing >= BACKING_POOL)
		map_pool(buffer, backing);
	else
		map_memory(buffer, backing);
	node_bind_task(ANY_NODE);
}

void buffer_destroy(struct buffer *buffer)
{
	if (!buffer->pages)
		return;
	must(!munmap(buffer->base, buffer_bytes(buffer)), "munmap");
	if (buffer->fd >= 0)
		close(buffer->fd);
	free(buffer->stores);
	*buffer = (struct buffer){};
}

long buffer_fill(struct buffer *buffer, long unused)
{
	for (long page = 0; page < buffer->pages; page++)
		buffer_render(buffer->seed, page, buffer->stores[page], buffer_page(buffer, page));
	return 0;
}

long buffer_fill_on(struct buffer *buffer, long node)
{
	node_bind_task(node);
	buffer_fill(buffer, 0);
	node_bind_task(ANY_NODE);
	return 0;
}

long buffer_reseed(struct buffer *buffer, long unused)
{
	memset(buffer->stores, 0, buffer->pages * sizeof(*buffer->stores));
	return ++buffer->seed;
}

long buffer_store_to_all(struct buffer *buffer, long unused)
{
	for (long page = 0; page < buffer->pages; page++)
		buffer_store(buffer, page);
	return 0;
}

long buffer_advise(struct buffer *buffer, long advice)
{
	must(!madvise(buffer->base, buffer_bytes(buffer), advice), "madvise");
	return 0;
}

long buffer_count_wrong_pages(struct buffer *buffer, long unused)
{
	uint64_t expected[WORDS_PER_PAGE];
	long wrong = 0;

	for (long page = 0; page < buffer->pages; page++) {
		const uint64_t *found = buffer_page(buffer, page);
		uint64_t difference = 0;

		buffer_render(buffer->seed, page, buffer->stores[page], expected);
		/* An emulator runs this faster than the vector code in memcmp(). */
		for (long i = 0; i < WORDS_PER_PAGE; i++)
			difference |= found[i] ^ expected[i];
		if (difference && !wrong++)
			fprintf(stderr, "# page %ld is the first with a wrong byte\n", page);
	}
	return wrong;
}
