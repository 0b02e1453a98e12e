/* SPDX-License-Identifier: MIT */
/* Numbers the children of each hinted task alike. Dependences hold only within a family. */
#ifndef HOTLIFT_ADAPTERS_FAMILY_H
#define HOTLIFT_ADAPTERS_FAMILY_H

#include <stdint.h>

/* Lives on the stack of the running parent. */
struct family {
	struct family *outer;
	uint64_t number;
};

void family_enter(struct family *family);
void family_leave(const struct family *family);

/* For a task that this thread creates now: 0 outside any hinted task. */
uint64_t family_current(void);

#endif /* HOTLIFT_ADAPTERS_FAMILY_H */
