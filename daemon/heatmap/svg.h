/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_HEATMAP_SVG_H
#define HOTLIFT_HEATMAP_SVG_H

#include <stdio.h>

#include "axis.h"

/* Draws at least one sample: time to the right, addresses downwards, heat beside tier. */
void svg_write(FILE *out, const struct process *process, const struct sample *samples,
	       size_t count);

#endif /* HOTLIFT_HEATMAP_SVG_H */
