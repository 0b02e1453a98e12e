// SPDX-License-Identifier: MIT
/*
 * There are three grounds for a promise, and the best counts:
 *  - the uses that created tasks announce;
 *  - the lesson of earlier uses in the same role, which foresees a burst of reuse
 *    when a runtime creates its tasks late or runs them in another order;
 *  - the datum's own record, if it has long been used more than the rent asks.
 */
#include <errno.h>
#include <math.h>
#include <sys/param.h>

#include "reuse.h"

#define MAX_FORESEEN_USES 6
#define MAX_STREAK 2
#define RECORD_USES 32
#define LESSON_USES 64
#define LESSON_MAX_PASSES 8
/* A lesson counts for less when it rests on another, and starts from uses that earned nothing. */
#define LESSON_DISCOUNT 0.95
#define LESSON_PRIOR_USES 4
/* By how many standard deviations a record must beat the rent, so that chance seldom does. */
#define RECORD_DEVIATIONS 2.5
#define RECENT_TASKS 16
#define RATE_BINS 256
#define BINS_PER_OCTAVE 4
#define LEAST_RATE_OCTAVE (-56)

struct datum {
	struct registry_entry entry;

	TAILQ_HEAD(, use) pending; /* in the order of creation */
	uint32_t pending_count, running;
	uint64_t starts;
	uint64_t touched_at, touched_bytes;
	/* The rest leaves minor uses out. */
	uint64_t bytes, used_at, last_gap, longest_gap;
	float gain_ns; /* of the latest use, were none of it cached */
	float fast_share;
	/* Sums over about RECORD_USES uses. */
	float uses, earned_ns, span;
	uint32_t lesson_halvings;
	uint16_t lesson; /* that its next use teaches */
	uint8_t streak; /* of uses that each came soon after the last */
	uint64_t visiting_bytes;
	struct sighting sighting;
};

void reuse_init(struct reuse *reuse)
{
	registry_init(&reuse->data, REUSE_IDLE_DATA);
}

void reuse_destroy(struct reuse *reuse)
{
	registry_destroy(&reuse->data);
}

void reuse_set_capacity(struct reuse *reuse, uint64_t bytes, const struct tariff *tariff)
{
	reuse->capacity_bytes = bytes;
	reuse->cached_bytes = tariff_cached_bytes(tariff, bytes);
	/* Until the margin is known, reuse must come before a capacity of other data has passed. */
	if (!reuse->is_scarce)
		reuse->rent_ns = tariff_pass_ns(tariff) / MAX(bytes, 1);
}

int reuse_announce(struct reuse *reuse, struct use *use, const struct hotlift_hint_range *extent)
{
	uint64_t shape = registry_mix(registry_mix(extent->rows, extent->length), extent->stride);
	struct datum *datum = registry_hold(&reuse->data, extent->start, shape, sizeof(*datum));

	if (!datum)
		return -ENOMEM;
	if (!datum->pending_count++)
		TAILQ_INIT(&datum->pending);
	TAILQ_INSERT_TAIL(&datum->pending, use, pending);
	use->datum = datum;
	use->position = reuse->announced;
	return 0;
}

static void leave_pending(struct use *use)
{
	TAILQ_REMOVE(&use->datum->pending, use, pending);
	use->datum->pending_count--;
}

void reuse_withdraw(struct reuse *reuse, struct use *use)
{
	leave_pending(use);
	registry_release(&reuse->data, &use->datum->entry);
}

void reuse_finish(struct reuse *reuse, struct use *use)
{
	use->datum->running--;
	registry_release(&reuse->data, &use->datum->entry);
}

static bool is_minor(const struct use *use)
{
	return use->profile->touched_bytes <= use->datum->bytes / 4;
}

/* A visit by a small part of the datum, such as a halo, is not the whole datum's. */
static bool is_visitor(const struct use *use)
{
	return use->datum->visiting_bytes > use->profile->touched_bytes / 4;
}

static double uncached_share(const struct reuse *reuse, const struct use *use)
{
	const struct datum *datum = use->datum;

	if (!datum->starts || reuse->now - datum->touched_at >= reuse->cached_bytes)
		return 1;
	return 1 - fmin((double)datum->touched_bytes / MAX(use->profile->touched_bytes, 1), 1);
}

/* How long a use's gain would pay the rent for. */
static double lease(const struct reuse *reuse, double gain_ns)
{
	return gain_ns / reuse->rent_ns;
}

/* The streak that a use would have if it started now. */
static unsigned int next_streak(const struct reuse *reuse, const struct datum *datum)
{
	if (!datum->uses || reuse->now - datum->used_at >= lease(reuse, datum->gain_ns))
		return 0;
	return MIN(datum->streak + 1, MAX_STREAK);
}

/* The streak keeps a role's busy data from speaking for its idle data. */
static unsigned int lesson_for(const struct reuse *reuse, const struct use *use)
{
	return (use->role + next_streak(reuse, use->datum)) % REUSE_LESSONS;
}

static double taught_ns(const struct reuse *reuse, const struct use *use)
{
	const struct lesson *lesson = &reuse->lessons[lesson_for(reuse, use)];

	/* A repeat brings the lesson's own worth again, which sums to this. */
	return fmin(lesson->earned_ns /
			    (lesson->uses + LESSON_PRIOR_USES - LESSON_DISCOUNT * lesson->repeats),
		    LESSON_MAX_PASSES * use->profile->gain_ns);
}

/* A use is charged a whole lease's rent at once, since data that never returns says nothing. */
static void open_lease(struct reuse *reuse, struct datum *datum, unsigned int index)
{
	struct lesson *lesson = &reuse->lessons[index];

	if (lesson->uses >= LESSON_USES &&
	    reuse->now - lesson->halved_at >= 4 * lease(reuse, datum->gain_ns)) {
		lesson->uses /= 2;
		lesson->earned_ns /= 2;
		lesson->repeats /= 2;
		lesson->halved_at = reuse->now;
		lesson->halvings++;
	}
	lesson->uses++;
	lesson->earned_ns -= datum->gain_ns;
	datum->lesson = index;
	datum->lesson_halvings = lesson->halvings;
}

/* The datum came back in time: the rent left over is refunded, and this use's worth added. */
static void settle_lease(struct reuse *reuse, const struct use *use, double gain_ns)
{
	const struct datum *datum = use->datum;
	struct lesson *lesson = &reuse->lessons[datum->lesson];
	double refund_ns = datum->gain_ns - reuse->rent_ns * (reuse->now - datum->used_at);
	float weight = 1.0F / (1U << MIN(lesson->halvings - datum->lesson_halvings, 31));

	if (lesson_for(reuse, use) == datum->lesson)
		lesson->repeats += weight;
	else
		gain_ns += LESSON_DISCOUNT * fmax(taught_ns(reuse, use), 0);
	lesson->earned_ns += weight * (refund_ns + gain_ns);
}

static void add_to_record(struct datum *datum, uint64_t gap, double gain_ns)
{
	/* Cached uses would crowd the others out. */
	float kept = gain_ns > 0 ? 1 - 1.0F / RECORD_USES : 1;

	datum->uses = datum->uses * kept + (gain_ns > 0);
	datum->earned_ns = datum->earned_ns * kept + gain_ns;
	datum->span = datum->span * kept + gap;
	datum->last_gap = gap;
	datum->longest_gap = MAX(gap, datum->longest_gap - datum->longest_gap / RECORD_USES);
}

static void record(struct reuse *reuse, const struct use *use)
{
	double gain_ns = use->profile->gain_ns * uncached_share(reuse, use);
	unsigned int lesson = lesson_for(reuse, use), streak = next_streak(reuse, use->datum);
	struct datum *datum = use->datum;

	if (streak)
		settle_lease(reuse, use, gain_ns);
	if (datum->uses)
		add_to_record(datum, reuse->now - datum->used_at, gain_ns);
	else
		datum->uses = 1;
	datum->streak = streak;
	datum->used_at = reuse->now;
	datum->bytes = use->profile->touched_bytes;
	datum->gain_ns = use->profile->gain_ns;
	open_lease(reuse, datum, lesson);
}

void reuse_start(struct reuse *reuse, struct use *use)
{
	struct datum *datum = use->datum;

	leave_pending(use);
	/* If minor uses are all that come, they end by being the measure. */
	if (is_minor(use))
		datum->bytes -= datum->bytes / 8;
	else
		record(reuse, use);
	datum->touched_at = reuse->now;
	datum->touched_bytes = use->profile->touched_bytes;
	datum->starts++;
	use->starts = datum->running++ ? 0 : datum->starts;
	reuse->uses_since_survey++;
}

bool reuse_was_shared(const struct use *use)
{
	return use->starts != use->datum->starts;
}

/* The time that tasks will take which were expected to touch @bytes. */
static double time_of(const struct reuse *reuse, double bytes)
{
	return bytes * (reuse->actual_bytes + 1) / (reuse->expected_bytes + 1);
}

/* Data that goes unused for so long is taken for dead. */
static uint64_t lifetime(const struct reuse *reuse, const struct datum *datum)
{
	return 2 * MAX(datum->longest_gap, reuse->live_bytes);
}

static bool is_live(const struct reuse *reuse, const struct datum *datum)
{
	return datum->pending_count || datum->running ||
	       reuse->now - datum->used_at + time_of(reuse, reuse->backlog) <=
		       lifetime(reuse, datum);
}

static unsigned int rate_bin(const struct reuse *reuse, const struct datum *datum)
{
	uint64_t gap = MAX(MAX(datum->last_gap, reuse->now - datum->used_at), 1);
	double bin = (log2((double)datum->gain_ns / gap) - LEAST_RATE_OCTAVE) * BINS_PER_OCTAVE;

	return fmin(fmax(bin, 0), RATE_BINS - 1);
}

/* The rent is the upper edge of the bin that no longer fits, so that a tie moves nothing. */
static void set_rent(struct reuse *reuse, const uint64_t bytes_by_rate[RATE_BINS])
{
	uint64_t bytes = 0;
	int bin = RATE_BINS;

	while (bin > 0 && bytes <= reuse->capacity_bytes)
		bytes += bytes_by_rate[--bin];
	reuse->is_scarce = bytes > reuse->capacity_bytes;
	if (reuse->is_scarce)
		reuse->rent_ns = exp2((bin + 1.0) / BINS_PER_OCTAVE + LEAST_RATE_OCTAVE);
}

/*
 * Fast shares are estimates, and filling a vacancy that is not there evicts live
 * data. So a vacancy counts only when it has lasted through a pass over that data.
 */
static void set_vacancy(struct reuse *reuse, uint64_t taken_bytes)
{
	uint64_t room = reuse->capacity_bytes - reuse->capacity_bytes / 8;
	uint64_t bytes = room - MIN(taken_bytes, room), *least = reuse->least_vacant_bytes;

	least[0] = MIN(least[0], bytes);
	if (reuse->now - reuse->period_start >= reuse->live_bytes) {
		least[1] = least[0];
		least[0] = bytes;
		reuse->period_start = reuse->now;
	}
	reuse->vacant_bytes = MIN(least[0], least[1]);
}

static void survey(struct reuse *reuse)
{
	uint64_t taken_bytes = 0, live_bytes = 0;
	uint64_t bytes_by_rate[RATE_BINS] = { 0 };
	struct registry_entry *entry;

	registry_for_each(entry, &reuse->data) {
		const struct datum *datum = (struct datum *)entry;

		if (!datum->uses)
			continue;
		bytes_by_rate[rate_bin(reuse, datum)] += datum->bytes;
		if (datum->used_at >= reuse->surveyed_at || is_live(reuse, datum)) {
			live_bytes += datum->bytes;
			taken_bytes += datum->bytes * datum->fast_share;
		}
	}
	set_rent(reuse, bytes_by_rate);
	reuse->live_bytes = live_bytes;
	set_vacancy(reuse, taken_bytes);
	reuse->surveyed_at = reuse->now;
	reuse->uses_since_survey = 0;
}

static uint64_t apart(uint64_t a, uint64_t b)
{
	return MAX(a, b) - MIN(a, b);
}

struct turn reuse_take_turn(struct reuse *reuse, uint64_t expected_bytes)
{
	struct turn turn = { reuse->announced, expected_bytes };

	reuse->announced += expected_bytes;
	reuse->backlog += expected_bytes;
	return turn;
}

void reuse_give_up_turn(struct reuse *reuse, struct turn turn)
{
	reuse->backlog -= turn.bytes;
}

static void follow(double *average, double value)
{
	*average += (value - *average) / RECENT_TASKS;
}

void reuse_use_turn(struct reuse *reuse, struct turn turn, uint64_t actual_bytes)
{
	follow(&reuse->disorder, apart(turn.position, reuse->next_position));
	follow(&reuse->expected_bytes, turn.bytes);
	follow(&reuse->actual_bytes, actual_bytes);
	reuse->next_position = turn.position + turn.bytes;
	reuse->backlog -= turn.bytes;
	reuse->now += actual_bytes;
	/* The second condition keeps a survey's cost for each use constant. */
	if (reuse->now - reuse->surveyed_at >= reuse->capacity_bytes / 2 &&
	    reuse->uses_since_survey >= reuse->data.count / 8)
		survey(reuse);
}

/* The best that holding the datum until one of its next uses would earn. */
static double announced_ns(const struct reuse *reuse, const struct use *use)
{
	double bytes = MAX(use->profile->touched_bytes, 1), gain_ns = 0, best_ns = 0;
	const struct use *next, *previous = use;
	double horizon = 0;
	int foreseen = 0;

	TAILQ_FOREACH(next, &use->datum->pending, pending) {
		double share = fmin(next->profile->touched_bytes / bytes, 1);

		if (next == use)
			continue;
		horizon = fmax(horizon, time_of(reuse, apart(next->position, use->position) +
							       reuse->disorder));
		/* Today's rent says little about what lies beyond a lease. */
		if (++foreseen > MAX_FORESEEN_USES || horizon > lease(reuse, use->profile->gain_ns))
			break;
		if (time_of(reuse, apart(next->position, previous->position)) >=
		    reuse->cached_bytes)
			gain_ns += next->profile->gain_ns * share;
		best_ns = fmax(best_ns, gain_ns - reuse->rent_ns * horizon);
		if (!is_minor(next))
			previous = next;
	}
	return best_ns;
}

/* What the datum has earned beyond the rent and beyond chance, it is expected to earn again. */
static double recorded_ns(const struct reuse *reuse, const struct datum *datum)
{
	double rent_ns = reuse->rent_ns * datum->span;

	/* A shorter record may be one burst that is ending. */
	if (rent_ns < 2 * datum->gain_ns)
		return 0;
	return datum->earned_ns - rent_ns - RECORD_DEVIATIONS * sqrt(rent_ns * datum->gain_ns);
}

/* Whether tasks have been created for at least @time ahead, and none of them names the datum. */
static bool is_unwanted_for(const struct reuse *reuse, const struct use *use, double time)
{
	return use->datum->pending_count == 1 &&
	       time_of(reuse, MIN(reuse->announced - use->position, reuse->backlog)) > time;
}

struct outlook reuse_outlook(const struct reuse *reuse, const struct use *use)
{
	const struct datum *datum = use->datum;
	double gain_ns = use->profile->gain_ns, lasting_ns = recorded_ns(reuse, datum);
	bool is_dead = reuse->live_bytes && is_unwanted_for(reuse, use, lifetime(reuse, datum));
	struct outlook outlook = {
		.uncached = uncached_share(reuse, use),
		.fast_share = datum->fast_share,
		.is_held = datum->running && datum->fast_share > MOSTLY_FAST,
		.is_minor = is_minor(use),
	};

	if (outlook.is_minor)
		return outlook;
	outlook.later_ns = announced_ns(reuse, use);
	if (!is_unwanted_for(reuse, use, lease(reuse, gain_ns)))
		outlook.later_ns = fmax(outlook.later_ns, taught_ns(reuse, use));
	if (!is_dead) {
		outlook.is_lasting = lasting_ns > 0;
		outlook.later_ns = fmax(outlook.later_ns, lasting_ns);
		outlook.rent_free_ns = fmax(datum->earned_ns, (datum->pending_count - 1) * gain_ns);
		outlook.rent_free_ns = fmax(outlook.rent_free_ns, outlook.later_ns);
		/* By then, live data that was fast from the start has been seen. */
		outlook.may_fill_vacancy = datum->uses > 2 && datum->span >= reuse->live_bytes;
	}
	outlook.is_spent = outlook.later_ns <= 0 && (is_visitor(use) || is_dead);
	return outlook;
}

void reuse_set_visitor(struct use *use, uint64_t fetched_bytes)
{
	use->datum->visiting_bytes = fetched_bytes;
}

void reuse_set_fast_share(struct use *use, double share)
{
	use->datum->fast_share = share;
}

struct sighting *reuse_sighting(const struct use *use)
{
	return &use->datum->sighting;
}

double reuse_freshness(const struct reuse *reuse, const struct use *use)
{
	double near = MAX(reuse->capacity_bytes / 8, 1);

	return use->datum->starts ? near / (near + (reuse->now - use->datum->touched_at)) : 0;
}
