// SPDX-License-Identifier: MIT
/* Stands in front of whichever allocator the program has, to learn the size of its arrays. */
#include <dlfcn.h>
#include <errno.h>
#include <malloc.h>
#include <stdlib.h>

#include "arrays.h"
#include "symbols.h"

#define ALLOCATOR_FUNCTIONS(f) \
	f(malloc) f(calloc) f(realloc) f(aligned_alloc) f(memalign) f(posix_memalign) f(free)
#define DECLARE(name) typeof (&(name))(name);
#define BIND(name) next.name = dlsym(RTLD_NEXT, #name);

static struct {
	ALLOCATOR_FUNCTIONS(DECLARE)
} next;
static bool bound;

/*
 * All at once and at the first call, which comes before any thread: later, dlsym()
 * would wipe an error that the program has yet to read. It fails a call from
 * dlsym() itself, which copes without memory.
 */
static bool bind_allocator(void)
{
	static volatile bool binding;

	if (bound || binding)
		return bound;
	binding = true;
	ALLOCATOR_FUNCTIONS(BIND)
	bound = true;
	return true;
}

static void *noted(void *start, size_t bytes)
{
	arrays_add(start, bytes);
	return start;
}

INTERPOSED void *malloc(size_t bytes)
{
	return bind_allocator() ? noted(next.malloc(bytes), bytes) : NULL;
}

INTERPOSED void *calloc(size_t count, size_t bytes)
{
	return bind_allocator() ? noted(next.calloc(count, bytes), count * bytes) : NULL;
}

INTERPOSED void *realloc(void *start, size_t bytes)
{
	arrays_remove(start);
	return bind_allocator() ? noted(next.realloc(start, bytes), bytes) : NULL;
}

INTERPOSED void *aligned_alloc(size_t alignment, size_t bytes)
{
	return bind_allocator() ? noted(next.aligned_alloc(alignment, bytes), bytes) : NULL;
}

INTERPOSED void *memalign(size_t alignment, size_t bytes)
{
	return bind_allocator() ? noted(next.memalign(alignment, bytes), bytes) : NULL;
}

INTERPOSED int posix_memalign(void **start, size_t alignment, size_t bytes)
{
	int err = bind_allocator() ? next.posix_memalign(start, alignment, bytes) : ENOMEM;

	if (!err)
		arrays_add(*start, bytes);
	return err;
}

INTERPOSED void free(void *start)
{
	arrays_remove(start);
	if (bind_allocator())
		next.free(start);
}

/* LLVM's runtime has GCC's entry points too. */
__attribute__((constructor)) static void watch_if_openmp(void)
{
	bind_allocator();
	if (symbol_is_loaded("GOMP_task"))
		arrays_watch();
}
