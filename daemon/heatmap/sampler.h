/* SPDX-License-Identifier: GPL-2.0 */
/* Takes samples of one process, in cells that suit its size. */
#ifndef HOTLIFT_HEATMAP_SAMPLER_H
#define HOTLIFT_HEATMAP_SAMPLER_H

#include "axis.h"

/* It starts as zeros, but for the process id. */
struct sampler {
	struct process process;
	uint64_t cell_bytes;
	uint64_t started_ns;
};

/* Returns 0 or the library's error. The caller frees the cells. */
int sampler_take(struct sampler *sampler, struct hotlift *hl, struct sample *sample);

#endif /* HOTLIFT_HEATMAP_SAMPLER_H */
