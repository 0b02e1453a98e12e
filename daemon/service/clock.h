/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_SERVICE_CLOCK_H
#define HOTLIFT_SERVICE_CLOCK_H

#include <stdint.h>
#include <time.h>

#define MS_PER_S 1000

static inline int64_t clock_now_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * MS_PER_S + now.tv_nsec / 1000000;
}

#endif /* HOTLIFT_SERVICE_CLOCK_H */
