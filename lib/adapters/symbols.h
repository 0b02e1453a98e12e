/* SPDX-License-Identifier: MIT */
/* Finds the functions that ours stand in front of. */
#ifndef HOTLIFT_ADAPTERS_SYMBOLS_H
#define HOTLIFT_ADAPTERS_SYMBOLS_H

#include <stdbool.h>

#define INTERPOSED __attribute__((visibility("default")))

struct symbol {
	const char *name;
	void *global; /* once it is found there */
};

bool symbol_is_loaded(const char *name);

/*
 * The definition that the object around the address @user would reach without us.
 * A plugin can bring its own runtime, which no other object sees. Aborts if there
 * is none, as the dynamic linker would have. It never waits for that linker.
 */
void *symbol_next(struct symbol *symbol, const void *user);

#define NEXT(function, user)                                         \
	({                                                           \
		static struct symbol symbol = { .name = #function }; \
		(typeof(&(function)))symbol_next(&symbol, user);     \
	})

#endif /* HOTLIFT_ADAPTERS_SYMBOLS_H */
