/* SPDX-License-Identifier: MIT */
/* Spares the tasks of a kind that keeps turning out too small to hint. A kind is a task's code. */
#ifndef HOTLIFT_ADAPTERS_KINDS_H
#define HOTLIFT_ADAPTERS_KINDS_H

#include <stdbool.h>
#include <stdint.h>

/* Whether to look at this task at all. It takes no lock. */
bool kinds_admit(uintptr_t code);

/* For a task that was looked at. Only one thread at a time may call this. */
void kinds_note(uintptr_t code, bool hinted);

#endif /* HOTLIFT_ADAPTERS_KINDS_H */
