/* SPDX-License-Identifier: GPL-2.0 */
/* What a fast tier of some size would serve, if it held the hottest pages. */
#ifndef HOTLIFT_WHAT_IF_H
#define HOTLIFT_WHAT_IF_H

#include "hotlift.h"

#define WHAT_IF_MAX_SIZES 16

struct what_if {
	struct hotlift_band all;
	bool at_least; /* the hottest pages may get many more accesses than were counted */
	size_t count; /* 0 while no access has been seen */
	uint64_t fast_bytes[WHAT_IF_MAX_SIZES];
	uint64_t accesses[WHAT_IF_MAX_SIZES]; /* of those in @all */
};

/* Answers for the sizes in @what_if, or for some that suit the host if it has none. */
void what_if_answer(struct what_if *what_if, struct hotlift_band *const *bands);

#endif /* HOTLIFT_WHAT_IF_H */
