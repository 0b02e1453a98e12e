/* SPDX-License-Identifier: MIT */
/* A hash table of counted entries, which remembers only so many that nobody holds. */
#ifndef HOTLIFT_TASKS_REGISTRY_H
#define HOTLIFT_TASKS_REGISTRY_H

#include <stddef.h>
#include <stdint.h>
#include <sys/queue.h>

/* Must come first in the structure that embeds it. */
struct registry_entry {
	uint64_t key[2];
	size_t holders; /* a new entry is zeroed, but for this structure */
	struct registry_entry *chain;

	TAILQ_ENTRY(registry_entry) idle;
};

struct registry {
	struct registry_entry **buckets;
	size_t bucket_count, count;

	TAILQ_HEAD(, registry_entry) idle; /* longest idle first */
	size_t idle_count, idle_limit;
};

#define registry_for_each(entry, registry)                                   \
	for (size_t bucket = 0; bucket < (registry)->bucket_count; bucket++) \
		for (entry = (registry)->buckets[bucket]; entry; entry = entry->chain)

static inline uint64_t registry_mix(uint64_t hash, uint64_t value)
{
	hash = (hash ^ value) * 0x9e3779b97f4a7c15ULL;
	return hash ^ hash >> 32;
}

void registry_init(struct registry *registry, size_t idle_limit);
void registry_destroy(struct registry *registry);

/* Holds the entry with that key, or a new one of @bytes. NULL when memory runs out. */
void *registry_hold(struct registry *registry, uint64_t first, uint64_t second, size_t bytes);
void registry_release(struct registry *registry, struct registry_entry *entry);

#endif /* HOTLIFT_TASKS_REGISTRY_H */
