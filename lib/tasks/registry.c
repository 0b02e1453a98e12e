// SPDX-License-Identifier: MIT
#include <stdlib.h>

#include "registry.h"

#define FIRST_BUCKETS 64

void registry_init(struct registry *registry, size_t idle_limit)
{
	*registry = (struct registry){ .idle_limit = idle_limit };
	TAILQ_INIT(&registry->idle);
}

/* Returns what points to the entry with that key, or to NULL if there is none. */
static struct registry_entry **find(const struct registry *registry, uint64_t first,
				    uint64_t second)
{
	uint64_t hash = registry_mix(registry_mix(0, first), second);
	struct registry_entry **link = &registry->buckets[hash & (registry->bucket_count - 1)];

	while (*link && ((*link)->key[0] != first || (*link)->key[1] != second))
		link = &(*link)->chain;
	return link;
}

/* Takes any entry out of the buckets from *@bucket on. */
static struct registry_entry *pop(struct registry *registry, size_t *bucket)
{
	for (; *bucket < registry->bucket_count; ++*bucket) {
		struct registry_entry *entry = registry->buckets[*bucket];

		if (entry) {
			registry->buckets[*bucket] = entry->chain;
			entry->chain = NULL;
			return entry;
		}
	}
	return NULL;
}

void registry_destroy(struct registry *registry)
{
	struct registry_entry *entry;
	size_t bucket = 0;

	while ((entry = pop(registry, &bucket)))
		free(entry);
	free(registry->buckets);
}

/* Without memory, the chains grow instead. */
static void grow(struct registry *registry)
{
	size_t bucket = 0, count = registry->bucket_count * 2 ?: FIRST_BUCKETS;
	struct registry_entry *entry, **buckets = calloc(count, sizeof(void *));
	struct registry old = *registry;

	if (!buckets)
		return;
	registry->buckets = buckets;
	registry->bucket_count = count;
	while ((entry = pop(&old, &bucket)))
		*find(registry, entry->key[0], entry->key[1]) = entry;
	free(old.buckets);
}

static void leave_idle(struct registry *registry, struct registry_entry *entry)
{
	TAILQ_REMOVE(&registry->idle, entry, idle);
	registry->idle_count--;
}

void *registry_hold(struct registry *registry, uint64_t first, uint64_t second, size_t bytes)
{
	struct registry_entry **link;

	if (registry->count >= registry->bucket_count)
		grow(registry);
	if (!registry->buckets)
		return NULL;

	link = find(registry, first, second);
	if (!*link) {
		*link = calloc(1, bytes);
		if (!*link)
			return NULL;
		(*link)->key[0] = first;
		(*link)->key[1] = second;
		registry->count++;
	} else if (!(*link)->holders) {
		leave_idle(registry, *link);
	}
	(*link)->holders++;
	return *link;
}

void registry_release(struct registry *registry, struct registry_entry *entry)
{
	if (--entry->holders)
		return;
	TAILQ_INSERT_TAIL(&registry->idle, entry, idle);
	if (++registry->idle_count <= registry->idle_limit)
		return;

	entry = TAILQ_FIRST(&registry->idle);
	leave_idle(registry, entry);
	*find(registry, entry->key[0], entry->key[1]) = entry->chain;
	registry->count--;
	free(entry);
}
