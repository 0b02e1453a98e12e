// SPDX-License-Identifier: MIT
#include <stdatomic.h>

#include "family.h"

static __thread struct family *current;

void family_enter(struct family *family)
{
	*family = (struct family){ .outer = current };
	current = family;
}

void family_leave(const struct family *family)
{
	current = family->outer;
}

uint64_t family_current(void)
{
	static atomic_uint_least64_t families;

	if (!current)
		return 0;
	if (!current->number)
		current->number = ++families;
	return current->number;
}
