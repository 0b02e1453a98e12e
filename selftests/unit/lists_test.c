// SPDX-License-Identifier: GPL-2.0
/* What must hold of census, plan and lists on any frames, tried on seeded random ones. */
#include "machine.h"

#define SEEDS 60

static struct machine machine, twin;

static struct hl_frame random_frame(double activity, bool huge)
{
	struct hl_frame frame = { .known = 1, .huge = huge };

	frame.heat = below(1 << below(13));
	if (chance(activity))
		frame.hits = huge && chance(0.6) ? 1 + below(HL_SAMPLES) : HL_SAMPLES;
	frame.seen = frame.hits || chance(0.95);
	frame.written = frame.hits && chance(0.3);
	frame.dirty = chance(0.4);
	frame.fresh = chance(0.05);
	frame.stuck = chance(0.05);
	frame.owner = below(OWNERS);
	return frame;
}

/* Holes, lone frames and runs of equal ones, or else one huge page. */
static void fill_block(struct hl_frame *frames, enum hl_tier tier, double huge_share)
{
	double activity = drand48() * (tier == HL_FAST ? 0.6 : 1);

	if (chance(huge_share)) {
		frames[0] = random_frame(activity, true);
		frames[1].heat = chance(0.5) ? below(HL_HEAT_BINS) : 0;
		return;
	}
	for (u32 i = 0; i < HL_HUGE_PAGES; i++) {
		if (i && chance(0.5)) {
			frames[i] = frames[i - 1];
		} else if (chance(0.9)) {
			frames[i] = random_frame(activity, false);
			frames[i].victim = tier == HL_FAST && chance(0.1);
		}
	}
}

static void random_budget(struct hl_claim *claim)
{
	if (chance(0.5))
		claim->min_pages = below(FRAMES / 2);
	if (chance(0.5)) {
		claim->limit_pages = claim->min_pages + below(FRAMES / 3);
		claim->trim = chance(0.5);
	}
	claim->hold_huge = chance(0.2);
}

static void random_scene(u32 seed)
{
	double huge_share = seed % 3 * 0.25;

	srand48(seed);
	machine_init(&machine);
	for (int tier = 0; tier < HL_TIERS; tier++)
		for (u32 i = 0; i < FRAMES; i += HL_HUGE_PAGES)
			fill_block(&machine.frames[tier][i], tier, huge_share);
	for (int owner = 0; owner < OWNERS; owner++)
		random_budget(&machine.claims[owner]);
	machine.costs.slow_write_ns *= 1 + below(4);
	machine.costs.payback_exposures <<= below(5);
	machine.threshold += below(128);
	machine.drop_unseen = chance(0.5);
	machine.unstick = chance(0.5);
	machine.plan.room_pages = chance(0.5) ? 0 : (s64)below(2000) - 200;
	machine.plan.watermark_pages = chance(0.5) ? 0 : below(2000);
	machine.plan.most_pages = HL_HUGE_PAGES + below(FRAMES / 2);
}

FIXTURE(any) {
	u32 seed;
};

FIXTURE_SETUP(any)
{
}

FIXTURE_TEARDOWN(any)
{
	if (_metadata->exit_code == KSFT_FAIL)
		TH_LOG("the seed was %u", self->seed);
}

/* The body runs once for each seed, with the scene set and the slot not yet run. */
#define PROPERTY(name)                                                   \
	static void name(struct __test_metadata *_metadata);             \
	TEST_F(any, name)                                                \
	{                                                                \
		for (self->seed = 0; self->seed < SEEDS; self->seed++) { \
			random_scene(self->seed);                        \
			name(_metadata);                                 \
		}                                                        \
	}                                                                \
	static void name(struct __test_metadata *_metadata)

static const struct hl_frame *leaver(enum hl_tier tier, u32 place)
{
	return &machine.counted[tier][leaving_index(&machine, tier, place)];
}

static u64 leaving_pages(enum hl_tier tier, u32 owner)
{
	u64 pages = 0;

	for (u32 i = 0; i < leaving_count(&machine, tier); i++)
		if (leaver(tier, i)->owner == owner)
			pages += hl_frame_pages(leaver(tier, i));
	return pages;
}

/* Or the properties below could hold for want of anything to do. */
TEST(the_scenes_are_eventful)
{
	u32 swaps = 0, rescues = 0, huge_moves = 0;

	for (u32 seed = 0; seed < SEEDS; seed++) {
		random_scene(seed);
		machine_run_slot(&machine);
		swaps += machine.plan.promotions && machine.plan.victims;
		rescues += !!machine.lists.rescued_pages;
		for (u32 i = 0; i < machine.plan.promotions; i++)
			huge_moves += leaver(HL_SLOW, i)->huge;
	}
	EXPECT_GE(swaps, SEEDS / 2);
	EXPECT_GE(rescues, SEEDS / 2);
	EXPECT_GE(huge_moves, SEEDS / 10);
}

PROPERTY(known_fast_frame_is_on_exactly_one_list)
{
	u64 clean = 0, dirty = 0, victim = 0;

	machine_run_slot(&machine);
	for (EACH_FRAME(frame, machine.frames[HL_FAST])) {
		u64 *list = frame->victim ? &victim : frame->dirty ? &dirty : &clean;

		*list += frame->known * hl_frame_pages(frame);
	}
	ASSERT_EQ(clean, machine.lists.clean_pages);
	ASSERT_EQ(dirty, machine.lists.dirty_pages);
	ASSERT_EQ(victim, machine.lists.victim_pages);
	ASSERT_EQ(machine.known_pages[HL_FAST], clean + dirty + victim);
}

PROPERTY(census_adds_up_to_the_mapped_frames)
{
	struct hl_totals expected = {}, totals = {};

	for (int tier = 0; tier < HL_TIERS; tier++) {
		for (EACH_FRAME(frame, machine.frames[tier])) {
			if (!frame->known || (!frame->seen && (machine.drop_unseen || frame->huge)))
				continue;
			expected.pages[tier][frame->huge] += hl_frame_pages(frame);
			expected.hits[tier][frame->huge] += frame->hits;
		}
	}
	machine_run_slot(&machine);
	for (int owner = 0; owner < OWNERS; owner++)
		hl_census_add_totals(&machine.censuses[owner], &totals);
	ASSERT_EQ(0, memcmp(expected.pages, totals.pages, sizeof(totals.pages)));
	ASSERT_EQ(0, memcmp(expected.hits, totals.hits, sizeof(totals.hits)));
}

PROPERTY(queue_is_filled_exactly_and_without_duplicates)
{
	machine_run_slot(&machine);
	ASSERT_EQ(0, machine.lists.victims_wanted);
	for (int tier = 0; tier < HL_TIERS; tier++) {
		u32 count = leaving_count(&machine, tier);
		bool queued[FRAMES] = {};

		ASSERT_EQ(0, leaving(&machine, tier)[count]);
		for (u32 i = 0; i < count; i++) {
			u32 index = leaving_index(&machine, tier, i);

			ASSERT_LT(index, FRAMES);
			ASSERT_TRUE(!!machine.counted[tier][index].known);
			ASSERT_FALSE(queued[index]);
			queued[index] = true;
		}
		for (u32 i = 0; tier == HL_FAST && i < FRAMES; i++)
			ASSERT_EQ(queued[i], !!machine.frames[tier][i].victim);
	}
}

PROPERTY(claim_has_its_own_stretch_of_the_promotions)
{
	u32 next = 0;

	machine_run_slot(&machine);
	for (u32 owner = 0; owner < OWNERS; owner++) {
		const struct hl_claim *claim = &machine.claims[owner];

		ASSERT_EQ(next, claim->first);
		for (; next < claim->first + claim->count; next++)
			ASSERT_EQ(owner, (u32)leaver(HL_SLOW, next)->owner);
		ASSERT_EQ(claim->promote_pages, leaving_pages(HL_SLOW, owner));
	}
	ASSERT_EQ(machine.plan.promotions, next);
}

PROPERTY(stuck_frame_stays)
{
	machine_run_slot(&machine);
	for (int tier = 0; tier < HL_TIERS; tier++)
		for (u32 i = 0; i < leaving_count(&machine, tier); i++)
			ASSERT_FALSE(!!leaver(tier, i)->stuck);
}

PROPERTY(promoted_frame_was_accessed_and_passed_the_threshold)
{
	machine_run_slot(&machine);
	for (u32 i = 0; i < machine.plan.promotions; i++) {
		struct hl_frame aged = machine.frames[HL_SLOW][leaving_index(&machine, HL_SLOW, i)];

		ASSERT_TRUE(!!leaver(HL_SLOW, i)->hits);
		ASSERT_GE(aged.heat * (aged.huge ? 2 : 1), machine.threshold);
	}
}

PROPERTY(frame_ages_and_forgets_only_this_slot)
{
	u32 write_heat = hl_cost_write_heat(&machine.costs);

	machine_run_slot(&machine);
	for (int tier = 0; tier < HL_TIERS; tier++) {
		for (EACH_FRAME(old, machine.counted[tier])) {
			struct hl_frame aged = machine.frames[tier][old - machine.counted[tier]];
			struct hl_frame expected = { .heat = hl_frame_next_heat(old, write_heat),
						     .known = old->known,
						     .huge = old->huge,
						     .dirty = old->dirty,
						     .victim = aged.victim,
						     .stuck = old->stuck && !machine.unstick,
						     .owner = old->owner };

			ASSERT_EQ(expected.word, aged.word);
		}
	}
}

TEST(a_survey_is_believed_for_a_while_and_then_forgotten)
{
	struct hl_frame *huge = machine.frames[HL_SLOW];

	machine_init(&machine);
	huge[0] = (struct hl_frame){ .known = 1, .huge = 1 };
	for (int survey = 0; survey < 2; survey++) {
		huge[1].heat = 5;
		for (int slot = 0; slot <= HL_SURVEY_SLOTS; slot++) {
			huge->seen = 1;
			huge->hits = HL_SAMPLES;
			ASSERT_EQ(slot < HL_SURVEY_SLOTS ? HL_SURVEYED : HL_HUGE,
				  (int)hl_key_of(huge, HL_SLOW).kind);
			machine_reset_plan(&machine);
			machine_run_slot(&machine);
		}
	}
}

/* Without a hit, the mark of a write means nothing, but sends a frame the long way. */
PROPERTY(idle_frame_ends_the_same_by_the_short_way)
{
	u32 diverted = 0;

	twin = machine;
	for (int tier = 0; tier < HL_TIERS; tier++) {
		for (EACH_FRAME(frame, twin.frames[tier])) {
			diverted += hl_frame_is_plain_and_idle(*frame, false);
			frame->written |= frame->known && !frame->hits;
			ASSERT_FALSE(hl_frame_is_plain_and_idle(*frame, false));
		}
	}
	ASSERT_GT(diverted, 0);
	machine_run_slot(&machine);
	machine_run_slot(&twin);
	ASSERT_EQ(0, memcmp(machine.censuses, twin.censuses, sizeof(twin.censuses)));
	ASSERT_EQ(0, memcmp(machine.frames, twin.frames, sizeof(twin.frames)));
	ASSERT_EQ(0, memcmp(machine.victims, twin.victims, sizeof(twin.victims)));
	ASSERT_EQ(0, memcmp(machine.promotions, twin.promotions, sizeof(twin.promotions)));
	ASSERT_EQ(machine.lists.clean_pages, twin.lists.clean_pages);
	ASSERT_EQ(machine.lists.dirty_pages, twin.lists.dirty_pages);
}

PROPERTY(promotion_has_a_frame_to_go_to)
{
	s64 room = machine.plan.room_pages;

	machine_run_slot(&machine);
	for (u32 owner = 0; owner < OWNERS; owner++)
		room += leaving_pages(HL_FAST, owner) - leaving_pages(HL_SLOW, owner);
	ASSERT_TRUE(room >= 0 || !machine.plan.promotions);
}

static u64 final_pages(u32 owner)
{
	return machine.fast_pages[owner] + leaving_pages(HL_SLOW, owner) -
	       leaving_pages(HL_FAST, owner);
}

PROPERTY(limit_bounds_promotion)
{
	machine_run_slot(&machine);
	for (u32 owner = 0; owner < OWNERS; owner++) {
		const struct hl_claim *claim = &machine.claims[owner];

		if (claim->count)
			ASSERT_LE(final_pages(owner), claim->limit_pages);
		/* The last huge page goes whole. */
		ASSERT_LT(claim->promote_pages, machine.plan.most_pages + HL_HUGE_PAGES);
	}
}

PROPERTY(minimum_holds_against_the_neighbours)
{
	u64 kept;

	/* Owner 0 gives nothing up by itself, and no spare victims blur the count. */
	for (EACH_FRAME(frame, machine.frames[HL_SLOW]))
		frame->stuck |= frame->known && !frame->owner;
	machine.claims[0] = (struct hl_claim){ .limit_pages = NO_LIMIT,
					       .min_pages = FRAMES / 8 + below(FRAMES / 4) };
	machine.plan.watermark_pages = 0;
	machine_run_slot(&machine);
	kept = final_pages(0);
	ASSERT_TRUE(kept >= machine.claims[0].min_pages || kept == machine.fast_pages[0]);
}

TEST_HARNESS_MAIN
