/* SPDX-License-Identifier: GPL-2.0 */
/* The steps in which heat and tier are shown. */
#ifndef HOTLIFT_HEATMAP_SHADE_H
#define HOTLIFT_HEATMAP_SHADE_H

#include "hotlift.h"
#include "units.h"

#define SHADES 9

/* A shade is from 0 to SHADES - 1, or one of these. */
#define SHADE_UNKNOWN SHADES
#define SHADE_EMPTY (SHADES + 1)

struct scale {
	const char *title;
	const char *low, *high, *unknown; /* what the ends and SHADE_UNKNOWN stand for */
	const char *letters; /* for each shade */
	uint32_t colours[SHADE_EMPTY + 1]; /* 0xRRGGBB */
	int (*shade_of)(const struct hotlift_cell *cell);
};

#define SCALES 2

extern const struct scale scales[SCALES];

void shade_add(struct hotlift_cell *sum, const struct hotlift_cell *cell);
struct hotlift_cell shade_total(struct hotlift_cell *const *cells);
uint64_t shade_resident_pages(const struct hotlift_cell *cell);

/* The share of the heat that is on the fast tier. */
struct figure shade_fast_share(struct hotlift_cell *const *cells);

#endif /* HOTLIFT_HEATMAP_SHADE_H */
