// SPDX-License-Identifier: GPL-2.0
/* Between the rare slots of a settled placement, watches a small sample for a change. */
#include <linux/mm.h>
#include <linux/random.h>

#include "lookout.h"
#include "pass.h"

#define SHORTEST_WATCH_NS (400 * NSEC_PER_MSEC)
/* A workload does not sit out so long a sample, so it needs no others to even it out. */
#define TELLING_SAMPLE_NS (250 * NSEC_PER_MSEC)
#define WATCHES_PER_SAMPLE 4
#define MIN_STRIPS 32
#define MAX_STRIPS 16384

void hl_lookout_init(struct hl_lookout *lookout)
{
	lookout->outdated = true;
	lookout->strips = MIN_STRIPS;
}

/**
 * hl_lookout_post() - Start watching, after a slot that left placement settled.
 * @lookout: the lookout
 * @slot: what that slot saw
 * @calibrate: a sample cannot be compared with a slot, so the first becomes the baseline
 */
void hl_lookout_post(struct hl_lookout *lookout, const struct hl_signature *slot, bool calibrate)
{
	/* If the slots saw no change behind an alarm, then the watch sees things differently. */
	if (lookout->outdated || hl_signature_differs(&lookout->settled, slot)) {
		lookout->settled = *slot;
		lookout->baseline = *slot;
		lookout->calibrating = calibrate;
	} else if (lookout->alarmed) {
		lookout->baseline = lookout->sample;
	}
	lookout->sample = (struct hl_signature){};
	lookout->alarmed = false;
	lookout->outdated = false;
	lookout->next_ns = ktime_get_ns() + SHORTEST_WATCH_NS;
}

static void take_sample(struct hl_lookout *lookout, struct hl_scan *scan, struct hl_pace *pace,
			u64 pages)
{
	scan->full = true;
	scan->hits_only = false;
	/* Looking at the same pages again tells a new hot set from a change of speed. */
	if (lookout->watches++ % WATCHES_PER_SAMPLE == 0)
		scan->sample_salt = get_random_u32();
	scan->sample_stride = pages / PTRS_PER_PTE / lookout->strips + 1;
	scan->huge = false;
	hl_pass_run(scan, pace, &lookout->sample);
	/* A huge page costs one entry, not a strip. */
	scan->sample_stride = scan->sample_stride / HL_STRIP_ENTRIES + 1;
	scan->huge = true;
	hl_pass_run(scan, pace, &lookout->sample);
}

/* Samples the @pages that are managed. A sample that is cut short sees nothing. */
bool hl_lookout_sees_change(struct hl_lookout *lookout, struct hl_scan *scan, struct hl_pace *pace,
			    u64 pages)
{
	bool changed;

	lookout->began_ns = ktime_get_ns();
	if (lookout->took_ns >= TELLING_SAMPLE_NS)
		lookout->sample = (struct hl_signature){};
	hl_signature_fade(&lookout->sample);
	take_sample(lookout, scan, pace, pages);
	lookout->took_ns = ktime_get_ns() - lookout->began_ns;
	if (hl_called_away())
		return false;
	if (lookout->calibrating)
		lookout->baseline = lookout->sample;
	lookout->calibrating = false;
	changed = hl_signature_differs(&lookout->baseline, &lookout->sample);
	lookout->alarmed |= changed;
	return changed;
}

/* The budget allows one such sample in @gap_ns. The next is sized to bring that near the least. */
void hl_lookout_rest(struct hl_lookout *lookout, u64 gap_ns, u64 pages)
{
	pr_debug("watched %u strips, next in %llu ms%s\n", lookout->strips, gap_ns / NSEC_PER_MSEC,
		 lookout->alarmed ? ", alarm" : "");
	if (gap_ns > SHORTEST_WATCH_NS)
		lookout->strips = max_t(u32, lookout->strips / 2, MIN_STRIPS);
	else if (gap_ns < SHORTEST_WATCH_NS / 4 && pages / PTRS_PER_PTE > lookout->strips)
		lookout->strips = min_t(u32, lookout->strips * 2, MAX_STRIPS);
	lookout->next_ns = lookout->began_ns + max_t(u64, gap_ns, SHORTEST_WATCH_NS);
}
