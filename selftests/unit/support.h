/* SPDX-License-Identifier: GPL-2.0 */
#ifndef UNIT_SUPPORT_H
#define UNIT_SUPPORT_H

#include <kselftest_harness.h>
#include <linux/types.h>
#include <math.h>

/* @share is the tolerance, as a fraction of @expected. */
#define EXPECT_NEAR(expected, seen, share)                                     \
	do {                                                                   \
		double wanted = (expected), found = (seen);                    \
		if (!(fabs(found - wanted) <= fabs(wanted) * (share))) {       \
			TH_LOG("%s is %g, not near %g", #seen, found, wanted); \
			_metadata->exit_code = KSFT_FAIL;                      \
		}                                                              \
	} while (0)

/* POSIX fixes drand48()'s sequence, so a seed means the same everywhere. */
static inline u32 below(u32 bound)
{
	return drand48() * bound;
}

static inline bool chance(double probability)
{
	return drand48() < probability;
}

#endif /* UNIT_SUPPORT_H */
