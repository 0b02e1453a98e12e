// SPDX-License-Identifier: GPL-2.0
/* Judges a large folio by the records of its base pages. */
#include <linux/math.h>
#include <linux/minmax.h>

#include "evenness.h"
#include "rate.h"

/* About four standard deviations, so the more pages were hit, the less it takes. */
static u32 margin_percent(u32 lately)
{
	return clamp_t(u32, 180 / int_sqrt(lately), 12, 30);
}

enum hl_evenness hl_evenness_of(const struct hl_frame *frames, u32 count)
{
	u32 lately = 0, repeatedly = 0, i;

	for (i = 0; i < count; i++) {
		lately += frames[i].heat >= HL_HEAT_READ;
		repeatedly += frames[i].heat >= HL_HEAT_TWO_READS;
	}
	/* Under even access, pages touched lately are touched again no more than any other. */
	if (repeatedly && lately <= count / 2 &&
	    repeatedly * 100 / lately >= lately * 100 / count + margin_percent(lately))
		return HL_HOT_MINORITY;
	if (lately >= count / 3 + 1)
		return HL_EVEN_HOT;
	return repeatedly <= count / 16 ? HL_EVEN_COLD : HL_EVEN_TEPID;
}

/* The mean rate of pages that had no heat @slots slots ago. */
u64 hl_evenness_rate(const struct hl_frame *frames, u32 count, u32 slots, u32 exposure_us)
{
	struct hl_frame always = { .hits = HL_SAMPLES };
	u64 heat = 0;
	u32 i;

	for (i = 0; i < slots; i++)
		always.heat = hl_frame_next_heat(&always, HL_HEAT_READ);
	for (i = 0; i < count; i++)
		heat += frames[i].heat < always.heat ? frames[i].heat : always.heat;
	return hl_rate_estimate(heat / always.heat, count, exposure_us, HL_LIKELY);
}
