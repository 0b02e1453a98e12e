/* SPDX-License-Identifier: MIT */
/*
 * The reuse tracker: what keeping a task's data fast promises to gain later.
 *
 * Time is the bytes that tasks have touched. Fast memory has a rent: what a byte
 * earns in that time at the margin, among the best data that would fill it. Data
 * promises something only for earning more than the rent. In a sweep over more
 * than fits, nothing does, so whatever is fast stays.
 */
#ifndef HOTLIFT_TASKS_REUSE_H
#define HOTLIFT_TASKS_REUSE_H

#include "profile.h"
#include "registry.h"

#define REUSE_LESSONS 1024
#define REUSE_IDLE_DATA 65536
#define MOSTLY_FAST 0.9

/* A range that tasks name. Another that only overlaps it is another datum. */
struct datum;

/* One argument of one task. */
struct use {
	struct datum *datum;
	const struct profile_arg *profile;
	uint64_t role; /* a hash of the task's code and the argument's index */
	uint64_t position; /* of its task: the bytes of all that were created before it */
	uint64_t starts; /* the datum's count of them after this one; 0 if it was busy */

	TAILQ_ENTRY(use) pending;
};

/* What the module's latest reply said of a datum. */
struct sighting {
	uint64_t epoch; /* the planner's, or 0 if the reply is of no use */
	uint64_t task;
	bool is_fast; /* all of it */
};

/* What holding data has earned, net of rent, after uses of one kind. */
struct lesson {
	float uses, earned_ns;
	float repeats; /* the uses after which came another of this kind, in time */
	uint64_t halved_at;
	uint32_t halvings;
};

struct reuse {
	struct registry data;
	uint64_t now;
	/* These four count bytes as they were expected when each task was created. */
	uint64_t announced, backlog, next_position;
	double disorder; /* how far from its position a task tends to run */
	double expected_bytes, actual_bytes; /* of recent tasks; a later profile parts them */
	uint64_t capacity_bytes, cached_bytes;
	double rent_ns; /* for a byte, in a byte of time */
	uint64_t live_bytes;
	uint64_t vacant_bytes; /* of the capacity, which no live data has */
	uint64_t least_vacant_bytes[2], period_start; /* this period's, and the last one's */
	uint64_t surveyed_at, uses_since_survey;
	bool is_scarce; /* the data that is known would fill the capacity */
	struct lesson lessons[REUSE_LESSONS];
};

/* For each touched byte. */
struct outlook {
	double uncached; /* the share of this use that reaches memory */
	double later_ns; /* the gain of later uses, net of rent */
	double rent_free_ns; /* the same without rent */
	double fast_share; /* as far as is known */
	bool is_held; /* by a running task, and fast, so it takes no more room */
	bool is_lasting; /* it has earned more than the rent for long */
	bool may_fill_vacancy;
	bool is_spent; /* after this use, it is the best victim */
	bool is_minor; /* the use touches little of the datum, and says nothing about it */
};

void reuse_init(struct reuse *reuse);
void reuse_destroy(struct reuse *reuse);
void reuse_set_capacity(struct reuse *reuse, uint64_t bytes, const struct tariff *tariff);

/* A use is announced, then started or withdrawn, and if started then finished. */
int reuse_announce(struct reuse *reuse, struct use *use, const struct hotlift_hint_range *extent);
void reuse_withdraw(struct reuse *reuse, struct use *use);
void reuse_start(struct reuse *reuse, struct use *use);
void reuse_finish(struct reuse *reuse, struct use *use);

/* Where a task stands in the order of creation. */
struct turn {
	uint64_t position, bytes;
};

/* A task takes a turn after announcing its uses. It uses it after starting them, or gives it up. */
struct turn reuse_take_turn(struct reuse *reuse, uint64_t expected_bytes);
void reuse_use_turn(struct reuse *reuse, struct turn turn, uint64_t actual_bytes);
void reuse_give_up_turn(struct reuse *reuse, struct turn turn);

/* For a use that has not started. */
struct outlook reuse_outlook(const struct reuse *reuse, const struct use *use);

/* A visitor was fetched for a burst of uses, and should leave when that is over. 0 is none. */
void reuse_set_visitor(struct use *use, uint64_t fetched_bytes);
void reuse_set_fast_share(struct use *use, double share);
struct sighting *reuse_sighting(const struct use *use);

/* Whether another use of its datum was under way at any time since this one started. */
bool reuse_was_shared(const struct use *use);

/* 1 for data that was used just now, falling towards 0. */
double reuse_freshness(const struct reuse *reuse, const struct use *use);

#endif /* HOTLIFT_TASKS_REUSE_H */
