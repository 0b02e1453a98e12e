/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_POLICY_BUCKET_H
#define _HOTLIFT_POLICY_BUCKET_H

#include <linux/minmax.h>
#include <linux/types.h>

/* A rate limit that refuses, and never makes anyone wait. It starts as zeros. */
struct hl_bucket {
	u64 paid_until_ns;
};

/* Work costs the time that the rate allows for it, and may run @burst_ns ahead of the clock. */
static inline bool hl_bucket_take(struct hl_bucket *bucket, u64 now_ns, u64 cost_ns, u64 burst_ns)
{
	if (bucket->paid_until_ns > now_ns + burst_ns)
		return false;
	bucket->paid_until_ns = max(bucket->paid_until_ns, now_ns) + cost_ns;
	return true;
}

#endif /* _HOTLIFT_POLICY_BUCKET_H */
