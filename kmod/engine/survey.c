// SPDX-License-Identifier: GPL-2.0
/*
 * Finds out what goes on inside huge pages, whose one accessed bit cannot say.
 *
 * A few are mapped with PTEs for some slots. One with a hot minority is then
 * split; any other is rejoined and remembered by its density. The survey grows
 * while it finds pages to split, and rests ever longer while it does not.
 */
#include <linux/mm.h>
#include <linux/random.h>
#include <linux/sched/mm.h>

#include "account.h"
#include "clock.h"
#include "engine.h"
#include "host/space.h"
#include "host/stats.h"
#include "mm/frames.h"
#include "mm/huge.h"
#include "mm/lock.h"
#include "mm/split.h"
#include "policy/evenness.h"
#include "survey.h"
#include "tiering.h"

#define MAX_PROBES 512
#define FIRST_ALLOWANCE 8
#define MAX_ALLOWANCE 128
/* Two slots show which pages are touched again. The third is a second chance. */
#define SPLIT_AGE 2
#define REJOIN_AGE 3
#define GIVE_UP_AGE 6
#define SHORTEST_REST_NS (10ULL * NSEC_PER_SEC)
#define LONGEST_REST_NS (160ULL * NSEC_PER_SEC)

struct probe {
	struct mm_struct *mm; /* holds mm_count */
	unsigned long address;
	unsigned long pfn;
	struct hl_frame record; /* of the whole page */
	bool opened;
	u8 age; /* in slots */
	u8 density;
};

static struct {
	struct probe probes[MAX_PROBES];
	u32 count;
	u32 allowance; /* new probes in a slot, on each tier */
	bool suspicious; /* lately, most probes were split */
	u64 rest_ns;
	u64 resting_until_ns;
} survey = { .allowance = FIRST_ALLOWANCE, .rest_ns = SHORTEST_REST_NS };

#define for_each_probe(probe) \
	for (probe = survey.probes; probe < survey.probes + survey.count; probe++)

static void set_stuck(const struct probe *probe, bool stuck)
{
	struct hl_frame *frames = hl_frame_of(probe->pfn);
	u32 i;

	for (i = 0; frames && i < HL_HUGE_PAGES; i++)
		frames[i].stuck = stuck;
}

/* Before a census: a page under survey has too little history to be moved by. */
void hl_survey_hold_frames(void)
{
	struct probe *probe;

	for_each_probe(probe)
		set_stuck(probe, true);
}

/* Whether a huge page is likely to be split, so that moving it whole would be a waste. */
bool hl_survey_suspects_huge(void)
{
	return survey.suspicious;
}

static bool splits(const struct hl_tunables *tunables)
{
	return tunables->split && !tunables->dry_run;
}

static bool is_allowed(const struct hl_tunables *tunables)
{
	return splits(tunables) && ktime_get_ns() >= survey.resting_until_ns;
}

static bool slow_huge_pages_matter(const struct hl_plan *plan)
{
	return plan->slow_huge > plan->value / 64;
}

/* After the plan. Return: whether a survey is under way, or likely to begin soon. */
bool hl_survey_is_due(const struct hl_tunables *tunables)
{
	const struct hl_tiering *tiering;

	hl_for_each_tiering(tiering)
		if (is_allowed(tunables) && slow_huge_pages_matter(&tiering->plan))
			return true;
	return survey.count;
}

static void pick(const struct hl_tiering *tiering, enum hl_tier tier, u32 wanted)
{
	u64 hits = tiering->totals.hits[tier][HL_HUGE];
	u32 last = min_t(u32, survey.count + wanted, MAX_PROBES);
	unsigned long pfn;

	for (pfn = 0; hits && pfn >> HL_LEAF_SHIFT < hl_frames.leaf_count; pfn += HL_HUGE_PAGES) {
		const struct hl_leaf *leaf = hl_leaf_of(pfn);
		const struct hl_frame *frame;

		if (!leaf || leaf->tier != tier || leaf->pair != tiering->pair->index)
			continue;
		frame = hl_leaf_frame(leaf, pfn);
		if (!frame->huge || !frame->hits)
			continue;
		/* A random sample, with the busier pages more likely. */
		if (!frame->stuck && !frame[1].heat && survey.count < last &&
		    mul_u64_u32_shr(hits, get_random_u32(), 32) <
			    (u64)(last - survey.count) * frame->hits)
			survey.probes[survey.count++] = (struct probe){ .pfn = pfn };
		hits -= min_t(u64, hits, frame->hits);
	}
}

/* After the plan, while the slot's hits are still in the records. */
void hl_survey_choose(const struct hl_tunables *tunables, bool nothing_to_move)
{
	const struct hl_tiering *tiering;

	if (!is_allowed(tunables))
		return;
	/* Until a survey has proved its worth, it waits for whole pages to have their turn. */
	if (!survey.suspicious && (!nothing_to_move || survey.count))
		return;
	hl_for_each_tiering(tiering) {
		const struct hl_plan *plan = &tiering->plan;

		if (slow_huge_pages_matter(plan))
			pick(tiering, HL_SLOW, survey.allowance);
		if (plan->unmet > plan->value / 32)
			pick(tiering, HL_FAST,
			     min_t(u64, survey.allowance,
				   DIV_ROUND_UP(plan->unmet_pages, HL_HUGE_PAGES)));
	}
}

/* Return: the probe's folio with a reference, if it is whole and free to change tier. */
static struct folio *get_movable(const struct probe *probe, const struct hl_tunables *tunables,
				 struct hl_mapping *mapping)
{
	const struct hl_leaf *leaf = hl_leaf_of(probe->pfn);
	const struct hl_pair *pair;
	struct hl_route route;
	struct folio *folio;

	if (!leaf || hl_vet_get_folio(probe->pfn, &folio) != HL_MAY_MOVE)
		return NULL;
	pair = &hl_pairs[leaf->pair];
	route.from = folio_nid(folio);
	route.to = leaf->tier == HL_SLOW ? pair->fast.nid : pair->slow[0].nid;
	route.overrides = tunables->mempolicy == HL_MEMPOLICY_OVERRIDE;
	if (folio_pfn(folio) == probe->pfn && folio_nr_pages(folio) == HL_HUGE_PAGES &&
	    hl_vet(folio, route, leaf->tier == HL_FAST, mapping) == HL_MAY_MOVE && mapping->only)
		return folio;
	folio_put(folio);
	return NULL;
}

static bool open_probe(struct probe *probe, const struct hl_tunables *tunables)
{
	struct hl_frame *frames = hl_frame_of(probe->pfn);
	struct hl_mapping mapping;
	struct folio *folio;
	u32 i;

	folio = frames && frames->huge ? get_movable(probe, tunables, &mapping) : NULL;
	if (!folio)
		return false;
	folio_put(folio);
	if (!hl_huge_open(mapping.mm, mapping.address))
		return false;
	probe->opened = true;
	probe->mm = mapping.mm;
	probe->address = mapping.address;
	probe->record = *frames;
	mmgrab(probe->mm);
	for (i = 0; i < HL_HUGE_PAGES; i++)
		frames[i] = (struct hl_frame){ .owner = probe->record.owner,
					       .known = true,
					       .stuck = true };
	hl_stat_add(&hl_stats.moves[HOTLIFT_MOVES_A_HUGE_SURVEYED], 1);
	return true;
}

static bool split(const struct probe *probe, const struct hl_tunables *tunables)
{
	struct hl_mapping mapping;
	struct folio *folio = get_movable(probe, tunables, &mapping);
	bool done;

	if (!folio)
		return false;
	done = hl_split(folio, &mapping);
	folio_put(folio);
	return done;
}

/* Not if the process has moved to an isolated CPU, which that would interrupt. */
static bool rejoin(struct probe *probe)
{
	const struct hl_space *space = hl_space_find(probe->mm);
	struct hl_frame *frames = hl_frame_of(probe->pfn);

	if ((space && space->isolated) || !hl_huge_rejoin(probe->mm, probe->address, probe->pfn))
		return false;
	if (frames) {
		memset(frames, 0, HL_HUGE_PAGES * sizeof(*frames));
		frames[0] = probe->record;
		frames[0].victim = false;
		frames[1].heat = probe->density;
	}
	return true;
}

/* A page that was chosen for its hits and then had none was paused. It stays unknown. */
static u8 density_of(const struct hl_frame *frames, const struct hl_account *account)
{
	u64 rate = hl_evenness_rate(frames, HL_HUGE_PAGES, REJOIN_AGE,
				    hl_account_exposed_us(account, false));

	return rate ? hl_rate_octave(rate) : 0;
}

enum verdict {
	PENDING,
	SPLIT,
	REJOINED,
	LOST
};

static enum verdict advance(struct probe *probe, const struct hl_tunables *tunables)
{
	const struct hl_frame *frames = hl_frame_of(probe->pfn);
	bool may_split = splits(tunables);

	if (!probe->opened)
		return may_split && open_probe(probe, tunables) ? PENDING : LOST;
	probe->age++;
	if (frames && may_split && probe->age >= SPLIT_AGE && probe->age <= REJOIN_AGE &&
	    hl_evenness_of(frames, HL_HUGE_PAGES) == HL_HOT_MINORITY && split(probe, tunables))
		return SPLIT;
	if (probe->age < REJOIN_AGE)
		return PENDING;
	if (frames && probe->age == REJOIN_AGE)
		probe->density = density_of(frames, hl_accounts[probe->record.owner]);
	if (rejoin(probe))
		return REJOINED;
	return probe->age < GIVE_UP_AGE && hl_mm_is_live(probe->mm) ? PENDING : LOST;
}

static void conclude(u32 split_count, u32 other_count)
{
	if (split_count && split_count >= other_count / 2) {
		survey.suspicious = true;
		survey.allowance = min_t(u32, survey.allowance * 4, MAX_ALLOWANCE);
		survey.rest_ns = SHORTEST_REST_NS;
	} else if (other_count || !survey.count) {
		survey.suspicious = false;
		survey.allowance = FIRST_ALLOWANCE;
	}
	if (!split_count && other_count && !survey.count) {
		survey.resting_until_ns = ktime_get_ns() + survey.rest_ns;
		survey.rest_ns = min(survey.rest_ns * 2, LONGEST_REST_NS);
	}
}

/* After the frames have aged. Return: whether the survey needs another slot. */
bool hl_survey_advance(const struct hl_tunables *tunables)
{
	u32 verdicts[LOST + 1] = {}, kept = 0;
	struct probe *probe;

	for_each_probe(probe) {
		enum verdict verdict = probe->opened ? PENDING : LOST;

		if (!hl_called_away() && hl_engine_begin_moves()) {
			hl_spaces_forget_confinement();
			verdict = advance(probe, tunables);
			hl_engine_end_moves();
		}
		verdicts[verdict]++;
		if (verdict == PENDING) {
			survey.probes[kept++] = *probe;
		} else if (probe->opened) {
			set_stuck(probe, false);
			mmdrop(probe->mm);
		}
		cond_resched();
	}
	survey.count = kept;
	conclude(verdicts[SPLIT], verdicts[REJOINED] + verdicts[LOST]);
	return survey.count || verdicts[SPLIT];
}

void hl_survey_uninit(void)
{
	struct probe *probe;

	for_each_probe(probe) {
		if (!probe->opened)
			continue;
		rejoin(probe);
		mmdrop(probe->mm);
	}
}
