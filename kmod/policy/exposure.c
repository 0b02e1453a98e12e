// SPDX-License-Identifier: GPL-2.0
/*
 * An accessed bit tells most about pages that are touched about once while it is clear.
 * The late read is timed for the pages at the margin, which it sorts. The early read is
 * timed for the pages that get most accesses, which it counts.
 */
#include "exposure.h"

static void set(struct hl_exposure *exposure, u64 early_ns, u64 late_ns)
{
	const u64 shortest_huge_ns = HL_SHORTEST_HUGE_US * HL_NS_PER_US;
	u64 huge_ns = clamp_t(u64, late_ns / HL_HUGE_PAGES, shortest_huge_ns * HL_EXPOSURE_RATIO,
			      HL_LONGEST_HUGE_US * HL_NS_PER_US);

	early_ns = max_t(u64, early_ns, HL_SHORTEST_EXPOSURE_US * HL_NS_PER_US);
	early_ns = min(early_ns, late_ns / HL_EXPOSURE_RATIO);
	exposure->ns[HL_BASE][HL_READ(HL_EARLY)] = early_ns;
	exposure->ns[HL_BASE][HL_READ(HL_LATE)] = late_ns;
	exposure->ns[HL_HUGE][HL_READ(HL_EARLY)] =
		clamp(early_ns / HL_HUGE_PAGES, shortest_huge_ns, huge_ns / HL_EXPOSURE_RATIO);
	exposure->ns[HL_HUGE][HL_READ(HL_LATE)] = huge_ns;
}

/* After a change the pace is unknown, and too short an exposure is the cheaper mistake. */
void hl_exposure_restart(struct hl_exposure *exposure, u32 fixed_us)
{
	u64 late_ns = HL_START_EXPOSURE_US * HL_NS_PER_US;
	u64 early_ns = late_ns / HL_EXPOSURE_RATIO / HL_EXPOSURE_RATIO;
	const u64 *ns = exposure->ns[HL_BASE];

	if (ns[HL_READ(HL_LATE)]) {
		early_ns = min(early_ns, ns[HL_READ(HL_EARLY)]);
		late_ns = min(late_ns, ns[HL_READ(HL_LATE)]);
	}
	set(exposure, early_ns, fixed_us ? fixed_us * HL_NS_PER_US : late_ns);
}

/* Return: whether the pattern is too young yet for as long an exposure as its margin needs. */
bool hl_exposure_adapt(struct hl_exposure *exposure, const struct hl_exposure_aim *aim)
{
	const u64 *ns = exposure->ns[HL_BASE];
	/* A few very hot pages are lost in the typical rate until their history sets them apart. */
	u64 early_ns = min(hl_rate_inverse(aim->typical_rate),
			   ns[HL_READ(HL_EARLY)] * (aim->searching ? 1 : HL_EXPOSURE_RATIO));
	u64 wanted_ns = clamp_t(u64, hl_rate_inverse(aim->marginal_rate),
				HL_SHORTEST_EXPOSURE_US * HL_NS_PER_US * HL_EXPOSURE_RATIO,
				HL_LONGEST_EXPOSURE_US * HL_NS_PER_US);
	u64 late_ns = max_t(u64, aim->pattern_ns / 2, HL_START_EXPOSURE_US * HL_NS_PER_US);

	late_ns = min(min(late_ns, wanted_ns), ns[HL_READ(HL_LATE)] * HL_EXPOSURE_RATIO);
	set(exposure, early_ns, aim->fixed_us ? aim->fixed_us * HL_NS_PER_US : late_ns);
	return !aim->fixed_us && late_ns < wanted_ns / 2;
}

/* Return: whether the sample is sound. So short an exposure is easily spoilt. */
bool hl_exposure_check_huge(struct hl_exposure *exposure, const struct hl_huge_sample *sample)
{
	const u32 early = HL_READ(HL_EARLY), late = HL_READ(HL_LATE);
	const u64 too_long_ns = sample->wanted_ns * HL_EXPOSURE_RATIO;

	/* The timer was held up, or the arming. */
	if (sample->took_ns[early] > too_long_ns + HL_SHORTEST_EXPOSURE_US * HL_NS_PER_US ||
	    (sample->arming_ns > too_long_ns &&
	     sample->premature_hits > sample->hits[early] / 2 + 1))
		return false;
	/*
	 * Chance aside, the early read can only find a higher rate than the late one, unless the
	 * workload was kept from running. Where interrupts are slow, our own do that.
	 */
	if (hl_rate_of_hits(sample->hits[early] + 1, sample->frames,
			    sample->took_ns[early] * HL_HUGE_PAGES) >=
	    hl_rate_of_hits(sample->hits[late], sample->frames,
			    sample->took_ns[late] * HL_HUGE_PAGES) /
		    2) {
		exposure->least_huge_ns -= exposure->least_huge_ns / HL_AVERAGE_SAMPLES;
		return true;
	}
	exposure->least_huge_ns =
		min_t(u64, sample->wanted_ns * 2, HL_SHORTEST_EXPOSURE_US * HL_NS_PER_US);
	return false;
}
