/* SPDX-License-Identifier: GPL-2.0 */
/* A pair of tiers in miniature, taken through a slot in the engine's order. */
#ifndef UNIT_MACHINE_H
#define UNIT_MACHINE_H

#include "policy/lists.h"
#include "policy/plan.h"
#include "support.h"

#define FRAMES 8192 /* on each tier */
#define OWNERS 3
#define NO_LIMIT (~0ULL)
#define THRESHOLD 112
#define EXPOSURE_US 50000

struct machine {
	/* The scene. Of each claim and the plan, a test sets the inputs. */
	struct hl_frame frames[HL_TIERS][FRAMES];
	struct hl_costs costs;
	struct hl_claim claims[OWNERS];
	struct hl_plan plan;
	u32 threshold;
	bool drop_unseen;
	bool unstick;

	/* What the slot found. */
	struct hl_frame counted[HL_TIERS][FRAMES]; /* as the census left them */
	struct hl_census censuses[OWNERS];
	struct hl_lists lists;
	u32 known_pages[HL_TIERS];
	u64 fast_pages[OWNERS]; /* before the plan */
	/* Each has a spare entry, to show an overrun. */
	unsigned long victims[FRAMES + 1];
	unsigned long promotions[FRAMES + 1];
};

/* The head of a for loop. */
/* clang-format off */
#define EACH_FRAME(frame, frames) \
	__auto_type frame = (frames); (frame) < (frames) + FRAMES; (frame) += hl_frame_pages(frame)
/* clang-format on */

/* No frame has the number 0, so that stands for an empty place in a queue. */
static inline unsigned long first_pfn(enum hl_tier tier)
{
	return (1 + tier) * FRAMES;
}

/* Forgets the last plan. The fast tier is then full, and nobody has a budget. */
static inline void machine_reset_plan(struct machine *machine)
{
	machine->plan = (struct hl_plan){ .most_pages = FRAMES };
	for (int owner = 0; owner < OWNERS; owner++)
		machine->claims[owner] = (struct hl_claim){ .limit_pages = NO_LIMIT };
}

static inline void machine_init(struct machine *machine)
{
	memset(machine, 0, sizeof(*machine));
	machine->costs = (struct hl_costs){ .fast_read_ns = 100,
					    .fast_write_ns = 100,
					    .slow_read_ns = 300,
					    .slow_write_ns = 300,
					    .payback_exposures = 512 };
	machine->threshold = THRESHOLD;
	machine_reset_plan(machine);
}

static inline void machine_count(struct machine *machine, struct hl_census **by_owner)
{
	for (int owner = 0; owner < OWNERS; owner++) {
		struct hl_census *census = &machine->censuses[owner];

		memset(census, 0, sizeof(*census));
		census->exposure_us[HL_BASE] = EXPOSURE_US;
		census->exposure_us[HL_HUGE] = EXPOSURE_US / HL_HUGE_PAGES;
		census->threshold = machine->threshold;
		census->write_heat = hl_cost_write_heat(&machine->costs);
		by_owner[owner] = census;
		machine->fast_pages[owner] = 0;
	}
	for (int tier = 0; tier < HL_TIERS; tier++)
		machine->known_pages[tier] = hl_census_count(by_owner, machine->frames[tier],
							     FRAMES, tier, machine->drop_unseen);
	memcpy(machine->counted, machine->frames, sizeof(machine->counted));
	for (EACH_FRAME(frame, machine->counted[HL_FAST]))
		machine->fast_pages[frame->owner] += frame->known * hl_frame_pages(frame);
}

static inline void machine_plan(struct machine *machine)
{
	static struct hl_offer offers[OWNERS * HL_OFFERS_PER_CLAIM];
	static struct hl_claim *claims[OWNERS];

	for (int owner = 0; owner < OWNERS; owner++) {
		claims[owner] = &machine->claims[owner];
		claims[owner]->census = &machine->censuses[owner];
		claims[owner]->fast_pages = machine->fast_pages[owner];
	}
	machine->plan.costs = &machine->costs;
	machine->plan.claims = claims;
	machine->plan.claim_count = OWNERS;
	machine->plan.offers = offers;
	hl_plan_make(&machine->plan);
}

static inline void machine_run_slot(struct machine *machine)
{
	struct hl_census *by_owner[OWNERS];

	machine_count(machine, by_owner);
	machine_plan(machine);
	memset(machine->victims, 0, sizeof(machine->victims));
	memset(machine->promotions, 0, sizeof(machine->promotions));
	machine->lists = (struct hl_lists){ .victims_wanted = machine->plan.victims,
					    .victims = machine->victims,
					    .promotions = machine->promotions };
	for (int tier = 0; tier < HL_TIERS; tier++)
		hl_lists_sort(&machine->lists, by_owner, machine->frames[tier], FRAMES,
			      first_pfn(tier), tier, machine->unstick);
}

/* The queue of frames that are to leave @tier. */
static inline const unsigned long *leaving(const struct machine *machine, enum hl_tier tier)
{
	return tier == HL_FAST ? machine->victims : machine->promotions;
}

static inline u32 leaving_count(const struct machine *machine, enum hl_tier tier)
{
	return tier == HL_FAST ? machine->plan.victims : machine->plan.promotions;
}

/* Where on its tier the frame at @place in that queue is. */
static inline u32 leaving_index(const struct machine *machine, enum hl_tier tier, u32 place)
{
	return leaving(machine, tier)[place] - first_pfn(tier);
}

#endif /* UNIT_MACHINE_H */
