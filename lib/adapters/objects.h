/* SPDX-License-Identifier: MIT */
/*
 * Reads the dynamic sections of loaded objects. dlsym() would wait for a dlopen() that is under
 * way, whose constructors may in turn be waiting for this thread.
 */
#ifndef HOTLIFT_ADAPTERS_OBJECTS_H
#define HOTLIFT_ADAPTERS_OBJECTS_H

#include <link.h>
#include <stdbool.h>

bool object_holds(const struct dl_phdr_info *object, const void *address);

/* Returns NULL if the object does not define it. */
void *object_symbol(const struct dl_phdr_info *object, const char *name);

bool object_needs(const struct dl_phdr_info *user, const struct dl_phdr_info *library);

/* Whether the linker has bound to @library some function that begins like @name. */
bool object_calls(const struct dl_phdr_info *user, const struct dl_phdr_info *library,
		  const char *name, size_t prefix_length);

#endif /* HOTLIFT_ADAPTERS_OBJECTS_H */
