// SPDX-License-Identifier: MIT
#include <dlfcn.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include "objects.h"
#include "symbols.h"

#define CACHED_USERS 31
/* What the functions of one runtime's interface have in common, such as "GOMP_". */
#define PREFIX_LENGTH 5

/* Why an object's definition would be the one that a user reaches. The later, the surer. */
enum claim {
	NO_CLAIM,
	IS_LOADED,
	IS_NEEDED,
	IS_CALLED,
	CAME_AT_START, /* and so is searched before any plugin */
};

struct search {
	const char *name;
	const void *user;
	struct dl_phdr_info user_object;
	size_t position;
	bool past_us;
	enum claim claim;
	void *address;
};

static __thread struct binding {
	const struct symbol *symbol;
	const void *user;
	unsigned int closes;
	void *address;
} cache[CACHED_USERS];

static size_t objects_at_start = SIZE_MAX;
/* Another object may have taken a user's place since. */
static atomic_uint closes;

static int count_object(struct dl_phdr_info *object, size_t size, void *count)
{
	(void)object;
	(void)size;
	++*(size_t *)count;
	return 0;
}

__attribute__((constructor)) static void count_objects(void)
{
	size_t count = 0;

	dl_iterate_phdr(count_object, &count);
	objects_at_start = count;
}

static int find_user(struct dl_phdr_info *object, size_t size, void *arg)
{
	struct search *search = arg;

	(void)size;
	if (!object_holds(object, search->user))
		return 0;
	search->user_object = *object;
	return 1;
}

static enum claim claim_of(const struct search *search, const struct dl_phdr_info *object)
{
	if (search->position <= objects_at_start)
		return CAME_AT_START;
	if (object_calls(&search->user_object, object, search->name, PREFIX_LENGTH))
		return IS_CALLED;
	return object_needs(&search->user_object, object) ? IS_NEEDED : IS_LOADED;
}

static int consider(struct dl_phdr_info *object, size_t size, void *arg)
{
	struct search *search = arg;
	void *address = search->past_us ? object_symbol(object, search->name) : NULL;

	(void)size;
	search->position++;
	search->past_us |= object_holds(object, &objects_at_start);
	if (address && claim_of(search, object) > search->claim) {
		search->claim = claim_of(search, object);
		search->address = address;
	}
	return search->claim == CAME_AT_START;
}

static struct search find(const char *name, const void *user)
{
	struct search search = { .name = name, .user = user };

	dl_iterate_phdr(find_user, &search);
	dl_iterate_phdr(consider, &search);
	return search;
}

bool symbol_is_loaded(const char *name)
{
	return find(name, NULL).address;
}

void *symbol_next(struct symbol *symbol, const void *user)
{
	void *address = __atomic_load_n(&symbol->global, __ATOMIC_RELAXED);
	struct binding *binding;
	struct search search;

	if (address)
		return address;
	binding = &cache[((uintptr_t)symbol + (uintptr_t)user) % CACHED_USERS];
	if (binding->symbol == symbol && binding->user == user && binding->closes == closes)
		return binding->address;
	search = find(symbol->name, user);
	if (!search.address) {
		fprintf(stderr, "hotlift: %s was called, but no loaded library has it\n",
			symbol->name);
		abort();
	}
	if (search.claim == CAME_AT_START)
		__atomic_store_n(&symbol->global, search.address, __ATOMIC_RELAXED);
	*binding = (struct binding){ symbol, user, closes, search.address };
	return search.address;
}

INTERPOSED int dlclose(void *handle)
{
	int result = NEXT(dlclose, NULL)(handle);

	closes++;
	return result;
}
