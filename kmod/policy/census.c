// SPDX-License-Identifier: GPL-2.0
/* Says what the cohorts' samples mean. */
#include <linux/math.h>
#include <linux/string.h>

#include "census.h"

#define SATURATED_PERCENT 99

void hl_census_init(struct hl_census *census, u8 owner)
{
	census->owner = owner;
	census->pass = 1;
	census->trial = 1;
	census->heat_passes = 1;
}

/* A hit rounds up, so that a page that is always hit reaches its full heat. */
void hl_census_weigh(struct hl_census *census, u32 heat_passes, u32 write_percent)
{
	u32 gain = 65536 / heat_passes;

	census->heat_passes = heat_passes;
	census->write_percent = write_percent;
	census->heat_kept = 65536 - gain;
	census->heat_of_hit[false] = HL_HEAT_ONE * gain + 65535;
	census->heat_of_hit[true] =
		min_t(u64, (u64)HL_HEAT_ONE * write_percent / 100, HL_HEAT_MAX) * gain + 65535;
}

/* Of the pass so far. */
void hl_census_outturn(const struct hl_census *census, enum hl_size size,
		       struct hl_outturn *outturn)
{
	enum hl_sample hit;
	u32 index;

	*outturn = (struct hl_outturn){};
	for (index = 0; index < HL_COHORTS; index++) {
		const struct hl_cohort *cohort = &census->cohorts[size][index];
		enum hl_tier tier = index < HL_COHORTS / HL_PLACES ? HL_SLOW : HL_FAST;
		u64 frames = cohort->measured ? hl_tally_frames(&cohort->tally) : 0;

		outturn->frames += frames;
		for (hit = HL_LATE; frames && hit <= HL_EARLY; hit++) {
			outturn->expected[tier][HL_READ(hit)] +=
				frames * cohort->chances[HL_READ(hit)];
			outturn->seen[tier][HL_READ(hit)] +=
				(u64)hl_tally_hits(&cohort->tally, hit) * HL_CHANCE_ONE;
		}
	}
}

/* A cohort as a pass ends. */
struct view {
	struct hl_cohort *cohort;
	enum hl_size size;
	enum hl_place place;
	enum hl_recent recent;
	u32 bin;
	u64 exposures_ns[HL_READS]; /* as long as they would be for one base page */
	const u32 *clumps; /* frames for each independent sample, by read */
	u32 best_read;
	u32 weight_percent;
};

static void estimate(struct view *view, u32 write_percent)
{
	struct hl_cohort *cohort = view->cohort;
	const struct hl_estimate *late = &cohort->estimates[HL_READ(HL_LATE)];
	const struct hl_estimate *early = &cohort->estimates[HL_READ(HL_EARLY)];
	const struct hl_tally *tally = &cohort->tally;
	u64 late_hits = hl_tally_hits(tally, HL_LATE),
	    writes = min_t(u64, tally->writes, late_hits);
	u32 read, hits, runs;

	cohort->frames = hl_tally_frames(tally);
	for (read = 0; read < HL_READS; read++) {
		hits = hl_tally_hits(tally, HL_LATE + read);
		/* Other pages have this history now, or they have turned cold. */
		if (cohort->frames &&
		    (cohort->estimates[read].frames > 2ULL * HL_COHORT_PASSES * cohort->frames ||
		     (u64)cohort->frames * cohort->chances[read] / HL_CHANCE_ONE >
			     hits + HL_ENOUGH_HITS))
			cohort->estimates[read] = (struct hl_estimate){};
		runs = min_t(u64, tally->runs[read], DIV_ROUND_UP((u64)hits, view->clumps[read]));
		hl_estimate_add(&cohort->estimates[read], hits, runs, cohort->frames,
				view->exposures_ns[read]);
		if (cohort->frames)
			cohort->chances[read] = (u64)hits * HL_CHANCE_ONE / cohort->frames;
	}
	/* Both are too low for pages that are nearly always hit, and the late one is more so. */
	view->best_read = HL_READ(hl_estimate_at_least(early) > late->rate ? HL_EARLY : HL_LATE);
	view->weight_percent =
		late_hits ? (100 * (late_hits - writes) + write_percent * writes) / late_hits : 100;
	cohort->rate = cohort->estimates[view->best_read].rate;
	cohort->saturated = cohort->chances[HL_READ(HL_EARLY)] >=
			    HL_CHANCE_ONE / 100 * SATURATED_PERCENT;
	cohort->measured = true;
}

/*
 * No timer is quick enough for a busy huge page, so one that is all but never missed is most
 * likely far hotter than can be measured. To be promoted for that, it takes more than luck.
 */
static bool is_beyond_measure(const struct view *view)
{
	const struct hl_cohort *cohort = view->cohort;
	const struct hl_estimate *early = &cohort->estimates[HL_READ(HL_EARLY)];

	if (view->size != HL_HUGE ||
	    cohort->chances[HL_READ(HL_EARLY)] < HL_CHANCE_ONE - HL_CHANCE_ONE / HL_SLACK_DIVISOR)
		return false;
	return view->place != HL_ON_SLOW ||
	       hl_estimate_at_least(early) > hl_rate_inverse(view->exposures_ns[HL_READ(HL_EARLY)]);
}

static u32 band_of(const struct view *view, u64 rate)
{
	return hl_rate_band(rate * view->weight_percent / 100);
}

/* Return: how many independent samples the best estimate rests on. */
static u32 samples_of(const struct view *view)
{
	return max(view->cohort->estimates[view->best_read].frames / view->clumps[view->best_read],
		   1U);
}

/*
 * A page that was just hit is worth no less than its cohort. One access is never enough,
 * though: a scan or a page fault makes those, and does not come back.
 */
static void set_worth(const struct view *view, bool offer_all)
{
	struct hl_cohort *cohort = view->cohort;
	struct hl_estimate best = cohort->estimates[view->best_read];
	u32 samples = samples_of(view);
	u64 least, late;

	best.rate = min(best.rate,
			hl_rate_of_hits(samples, samples, view->exposures_ns[view->best_read]));
	least = hl_estimate_at_least(&best);
	late = min(least, hl_estimate_at_least(&cohort->estimates[HL_READ(HL_LATE)]));
	if (!view->bin && !view->recent) {
		least = 0;
		late = 0;
	}
	cohort->bands[HL_EARLY] = band_of(view, least);
	cohort->bands[HL_LATE] = band_of(view, offer_all ? least : late);
	cohort->bands[HL_MISS] = band_of(view, offer_all ? least : 0);
}

/* Among equals, clean pages go first, and those that have been idle for longest. */
static void set_price(const struct view *view)
{
	struct hl_cohort *cohort = view->cohort;
	u64 most = hl_estimate_at_most(&cohort->estimates[view->best_read], samples_of(view),
				       view->exposures_ns[view->best_read]);
	u32 history = view->bin * HL_BANDS_PER_OCTAVE / HL_HEAT_BINS, sample, band;

	for (sample = 0; sample < HL_SAMPLES; sample++) {
		/* A page that was hit is no colder than that, whatever its cohort. */
		if (sample)
			most = max(most, hl_rate_inverse(view->exposures_ns[HL_READ(sample)]));
		band = band_of(view, most) + history + (view->place == HL_ON_DIRTY);
		cohort->bands[sample] = min_t(u32, band, HL_TOP_BAND);
	}
}

static void add_to_totals(const struct view *view, struct hl_census *census)
{
	struct hl_totals *totals = &census->totals;
	const struct hl_cohort *cohort = view->cohort;
	const struct hl_tally *tally = &cohort->tally;
	enum hl_tier tier = view->place == HL_ON_SLOW ? HL_SLOW : HL_FAST;
	u64 each = hl_size_pages(view->size), pages = cohort->frames * each;
	s64 value = (u64)cohort->rate * view->weight_percent / 100 * each;
	u32 sample;

	totals->hit_pages[tier] += hl_tally_hits(tally, HL_LATE) * each;
	totals->rate[tier] += cohort->rate * pages;
	totals->typical_rate += cohort->rate * pages * hl_rate_band(cohort->rate);
	totals->warm_pages += view->recent >= HL_WAS_HIT_TWICE ? pages : 0;
	totals->moved_value += (tier == HL_FAST ? value : -value) * tally->moved;
	census->counted[tier][view->size] += pages;
	if (tier == HL_SLOW) {
		totals->slow_value[view->size] += value * cohort->frames;
	} else {
		totals->list_pages[HL_VICTIM_LIST] += tally->victims * each;
		totals->list_pages[view->place - HL_ON_CLEAN] +=
			pages - min(pages, tally->victims * each);
	}
	for (sample = 0; sample < HL_SAMPLES; sample++) {
		u32 movable = tally->frames[sample] -
			      min(tally->frames[sample], tally->unmovable[sample]);

		if (tier == HL_SLOW)
			totals->demand[cohort->bands[sample]][view->size] += movable;
		else
			totals->supply[cohort->bands[sample]] += movable * each;
	}
}

/*
 * Hits that come in long runs are a scan's, and one look shows only where the scan is just now.
 * Slices that were open together saw the same runs.
 */
static u32 clump_frames(const struct hl_census *census, enum hl_size size, enum hl_sample hit)
{
	u64 hits = 0, runs = 0, length;
	u32 index;

	for (index = 0; index < HL_COHORTS; index++) {
		hits += hl_tally_hits(&census->cohorts[size][index].tally, hit);
		runs += census->cohorts[size][index].tally.runs[HL_READ(hit)];
	}
	length = max_t(u64, hits / (runs + 1), 1);
	return min_t(u64, length * clamp_t(u64, census->concurrent_slices, 1, length), ~0U);
}

static void end_cohort(struct hl_census *census, enum hl_size size, u32 index,
		       const u64 *exposures_ns, const u32 *clumps, bool offer_all)
{
	struct view view = { .cohort = &census->cohorts[size][index],
			     .size = size,
			     .clumps = clumps,
			     .place = index / HL_HEAT_BINS / HL_RECENTS,
			     .recent = index / HL_HEAT_BINS % HL_RECENTS,
			     .bin = index % HL_HEAT_BINS };
	u32 read;

	for (read = 0; read < HL_READS; read++)
		view.exposures_ns[read] = exposures_ns[read] * hl_size_pages(size);
	estimate(&view, census->write_percent);
	if (is_beyond_measure(&view))
		view.weight_percent *= HL_SATURATION_FACTOR;
	set_price(&view);
	view.cohort->idle_price = view.cohort->bands[HL_MISS];
	if (view.place == HL_ON_SLOW)
		set_worth(&view, offer_all);
	view.cohort->bands[HL_MARKED] = view.cohort->bands[HL_EARLY];
	add_to_totals(&view, census);
}

/**
 * hl_census_end_pass() - Turn the tallies into rates, bands and totals.
 * @census: the census
 * @exposures_ns: as they turned out, by size
 * @offer_all: for a plan that is only counted. Every page of a cohort is hit in its turn,
 *             so such a plan says where many passes of moves would end.
 */
void hl_census_end_pass(struct hl_census *census, const u64 exposures_ns[][HL_READS],
			bool offer_all)
{
	struct hl_totals *totals = &census->totals;
	u32 size, index, tier;

	/* Other workers read the pages. */
	memset((void *)totals + sizeof(totals->pages), 0, sizeof(*totals) - sizeof(totals->pages));
	for (size = 0; size < HL_SIZES; size++) {
		const u32 clumps[HL_READS] = { clump_frames(census, size, HL_LATE),
					       clump_frames(census, size, HL_EARLY) };

		for (index = 0; index < HL_COHORTS; index++) {
			struct hl_cohort *cohort = &census->cohorts[size][index];

			if (hl_tally_frames(&cohort->tally) || cohort->frames ||
			    cohort->estimates->frames > 1)
				end_cohort(census, size, index, exposures_ns[size], clumps,
					   offer_all);
			cohort->tally = (struct hl_tally){};
		}
	}
	totals->typical_rate = hl_band_rate(totals->typical_rate /
					    (totals->rate[HL_SLOW] + totals->rate[HL_FAST] + 1));
	for (tier = 0; tier < HL_TIERS; tier++)
		for (size = 0; size < HL_KINDS; size++)
			WRITE_ONCE(totals->pages[tier][size],
				   max_t(s64, census->counted[tier][size], 0));
	memset(census->counted, 0, sizeof(census->counted));
}

/* The odds of a hit grow about as the exposure does. */
void hl_census_scale_chances(struct hl_census *census, enum hl_size size, u32 read, u64 from_ns,
			     u64 to_ns)
{
	u32 index;

	for (index = 0; from_ns != to_ns && index < HL_COHORTS; index++) {
		u16 *chance = &census->cohorts[size][index].chances[read];
		u64 hit = *chance * to_ns >> 10, miss = (HL_CHANCE_ONE - *chance) * from_ns >> 10;

		if (hit)
			*chance = hit * HL_CHANCE_ONE / (hit + miss);
	}
}

/*
 * The fast pages that lie below the deepest hit, with prices for the LRU stack. A stray
 * access reaches any depth sooner or later, so pages far colder than the average count as
 * unused while they get under 1% of the hits together.
 */
u64 hl_census_unused_pages(const struct hl_census *census)
{
	const struct hl_totals *totals = &census->totals;
	u64 average = totals->rate[HL_FAST] / (hl_totals_all_pages(totals, HL_FAST) + 1);
	u64 unused = 0, lost = 0;
	u32 band;

	for (band = 0; band <= hl_rate_band(average / HL_EXPOSURE_RATIO); band++) {
		lost += hl_band_rate(band) * totals->supply[band];
		if (lost > totals->rate[HL_FAST] / 100)
			break;
		unused += totals->supply[band];
	}
	return unused;
}
