// SPDX-License-Identifier: MIT
#include <dlfcn.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include "symbols.h"

#define CACHED_USERS 31

static __thread struct binding {
	const struct symbol *symbol;
	const void *user;
	void *address;
} cache[CACHED_USERS];

static void *find_global(const char *name)
{
	void *address = dlsym(RTLD_NEXT, name);

	/* The program must not find our failure waiting for it. */
	if (!address)
		dlerror();
	return address;
}

bool symbol_is_loaded(const char *name)
{
	return find_global(name);
}

/* The handle is never closed, so that no cached address outlives its object. */
static void *find_local(const char *name, const void *user)
{
	void *handle = NULL, *address = NULL;
	Dl_info object;

	if (dladdr(user, &object))
		handle = dlopen(object.dli_fname, RTLD_LAZY | RTLD_NOLOAD);
	if (handle)
		address = dlsym(handle, name);
	if (!address) {
		fprintf(stderr, "hotlift: %s was called, but no loaded library has it\n", name);
		abort();
	}
	return address;
}

void *symbol_next(struct symbol *symbol, const void *user)
{
	void *address = __atomic_load_n(&symbol->global, __ATOMIC_RELAXED);
	struct binding *binding;

	if (address)
		return address;
	binding = &cache[((uintptr_t)symbol + (uintptr_t)user) % CACHED_USERS];
	if (binding->symbol == symbol && binding->user == user)
		return binding->address;
	address = find_global(symbol->name);
	if (address) {
		__atomic_store_n(&symbol->global, address, __ATOMIC_RELAXED);
		return address;
	}
	*binding = (struct binding){ symbol, user, find_local(symbol->name, user) };
	return binding->address;
}
