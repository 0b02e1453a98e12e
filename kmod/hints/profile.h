/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_HINTS_PROFILE_H
#define _HOTLIFT_HINTS_PROFILE_H

#include <linux/hrtimer.h>

#include "job.h"

/* Only its work touches the counts, until it is stopped. */
struct hl_profile {
	struct mm_struct *mm; /* its directory holds it */
	struct hrtimer timer;
	struct work_struct work;
	bool stopped;
	u64 gap_ns;
	size_t bytes;
	u32 samples;
	u32 count;
	struct hotlift_chunk_counts chunks[];
};

int hl_profiles_init(void);
void hl_profiles_uninit(void);
struct hl_profile *hl_profile_start(struct hl_directory *directory, const struct hl_job *job);
void hl_profile_finish(struct hl_profile *profile);
void hl_profile_free(struct hl_directory *directory, struct hl_profile *profile);

#endif /* _HOTLIFT_HINTS_PROFILE_H */
