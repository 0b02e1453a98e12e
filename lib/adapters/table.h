/* SPDX-License-Identifier: MIT */
/* Finds structures by the key that they start with. The caller locks. */
#ifndef HOTLIFT_ADAPTERS_TABLE_H
#define HOTLIFT_ADAPTERS_TABLE_H

#include <search.h>
#include <stdbool.h>
#include <stdint.h>

struct table_key {
	uintptr_t address;
	uint64_t scope;
};

struct table {
	void *root;
};

static inline int table_compare(const void *left, const void *right)
{
	const struct table_key *a = left, *b = right;

	if (a->address != b->address)
		return a->address < b->address ? -1 : 1;
	return (a->scope > b->scope) - (a->scope < b->scope);
}

static inline void *table_find(const struct table *table, const void *address, uint64_t scope)
{
	const struct table_key key = { (uintptr_t)address, scope };
	void **node = tfind(&key, &table->root, table_compare);

	return node ? *node : NULL;
}

/* Fails if the key is taken, or memory is short. */
static inline bool table_add(struct table *table, struct table_key *entry)
{
	void **node = tsearch(entry, &table->root, table_compare);

	return node && *node == entry;
}

static inline void table_remove(struct table *table, const struct table_key *entry)
{
	tdelete(entry, &table->root, table_compare);
}

#endif /* HOTLIFT_ADAPTERS_TABLE_H */
