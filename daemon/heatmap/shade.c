// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "shade.h"

/* Of a page that is read in every slot. */
#define FULL_HEAT 256

void shade_add(struct hotlift_cell *sum, const struct hotlift_cell *cell)
{
	sum->fast_pages += cell->fast_pages;
	sum->slow_pages += cell->slow_pages;
	sum->other_pages += cell->other_pages;
	sum->sampled_pages += cell->sampled_pages;
	sum->fast_heat += cell->fast_heat;
	sum->slow_heat += cell->slow_heat;
}

struct hotlift_cell shade_total(struct hotlift_cell *const *cells)
{
	struct hotlift_cell total = {};

	for (; *cells; cells++)
		shade_add(&total, *cells);
	return total;
}

uint64_t shade_resident_pages(const struct hotlift_cell *cell)
{
	return cell->fast_pages + cell->slow_pages + cell->other_pages;
}

struct figure shade_fast_share(struct hotlift_cell *const *cells)
{
	struct hotlift_cell total = shade_total(cells);

	return units_share(total.fast_heat, total.slow_heat);
}

/* By the square root, or a hot tenth that is scattered would look cold. */
static int heat_shade(const struct hotlift_cell *cell)
{
	double heat;

	if (!shade_resident_pages(cell))
		return SHADE_EMPTY;
	if (cell->sampled_pages * 2 < shade_resident_pages(cell))
		return SHADE_UNKNOWN;
	heat = (double)(cell->fast_heat + cell->slow_heat) / (double)cell->sampled_pages;
	return (int)fmin(sqrt(heat / FULL_HEAT) * SHADES, SHADES - 1);
}

static int tier_shade(const struct hotlift_cell *cell)
{
	uint64_t tiered = cell->fast_pages + cell->slow_pages;

	if (!shade_resident_pages(cell))
		return SHADE_EMPTY;
	if (tiered < cell->other_pages)
		return SHADE_UNKNOWN;
	return (int)((cell->fast_pages * (SHADES - 1) + tiered / 2) / tiered);
}

const struct scale scales[SCALES] = {
	{
		.title = "Heat",
		.low = "cold",
		.high = "hot",
		.unknown = "not sampled",
		.letters = ".:-=+*#%@? ",
		.colours = { 0x1b1035, 0x3d1466, 0x68207a, 0x932b73, 0xbf3d5f, 0xe25b41, 0xf58a24,
			     0xfbbf30, 0xfcf08a, 0xb4b4b4, 0xffffff },
		.shade_of = heat_shade,
	},
	{
		.title = "Tier",
		.low = "slow",
		.high = "fast",
		.unknown = "neither",
		.letters = ".1234567F? ",
		.colours = { 0x16324f, 0x1a4a66, 0x1e627a, 0x237b88, 0x2d9492, 0x42ac97, 0x63c39a,
			     0x8ed8a0, 0xc0ecae, 0xb4b4b4, 0xffffff },
		.shade_of = tier_shade,
	},
};
