// SPDX-License-Identifier: GPL-2.0
/* Which pages a modelled workload touches, and when. */
#include <err.h>
#include <math.h>
#include <stdlib.h>

#include "policy/frame.h"
#include "workload.h"

#define SCATTERING_PRIME 1000003
#define VARIATES 65536

static u64 random_state;
/* Exponentially distributed: the wait for a page's next access, in accesses. */
static float variates[VARIATES];

void *allocate(size_t count, size_t size)
{
	void *memory = calloc(count ?: 1, size);

	if (!memory)
		err(2, "the simulated machine");
	return memory;
}

u64 next_random(void)
{
	random_state ^= random_state << 13;
	random_state ^= random_state >> 7;
	return random_state ^= random_state << 17;
}

void workloads_seed(u64 seed)
{
	random_state = (seed + 1) * 0x9e3779b97f4a7c15 | 1;
	for (int i = 0; i < VARIATES; i++)
		variates[i] = -log((i + .5) / VARIATES);
}

static double harmonic(double count)
{
	return log(count + .5) - log(.5);
}

/* The share of a phase's accesses that go to the page of that rank. */
static double share_of_rank(const struct workload *workload, const struct phase *phase, u32 rank)
{
	double each = workload->machine->frame / HL_PAGE_BYTES;

	if (phase->spec->pattern != PATTERN_ZIPF)
		return 1.0 / phase->count;
	return (harmonic((rank + 1) * each) - harmonic(rank * each)) /
	       harmonic(phase->count * each);
}

/* A page that is touched far more often than the cache turns over stays in it. */
double workload_miss_rate(const struct workload *workload, int phase, u32 page)
{
	const struct phase *its = &workload->phases[phase];
	double rate = its->rates[page];

	if (!workload->machine->cached)
		return rate;
	return rate /
	       (1 + rate / its->spec->rate * workload->machine->cached / workload->machine->frame);
}

static void phase_init(struct workload *workload, int index)
{
	const struct phase_spec *spec = &workload->spec->phases[index];
	struct phase *phase = &workload->phases[index];
	u32 offset = spec->offset / workload->machine->frame;

	phase->spec = spec;
	phase->rates = allocate(workload->pages, sizeof(*phase->rates));
	phase->count = spec->size / workload->machine->frame;
	phase->first = workload->pages - offset - phase->count;
	for (u32 rank = 0; rank < phase->count; rank++) {
		u32 page = spec->contiguous || spec->pattern == PATTERN_SWEEP ?
				   phase->first + rank :
				   (u64)(offset + rank) * SCATTERING_PRIME % workload->pages;

		phase->rates[page] = spec->rate * share_of_rank(workload, phase, rank);
		phase->miss_rate += workload_miss_rate(workload, index, page);
	}
}

void workload_init(struct workload *workload, const struct workload_spec *spec,
		   const struct machine_spec *machine)
{
	*workload = (struct workload){ .spec = spec,
				       .machine = machine,
				       .pages = spec->size / machine->frame };
	workload->pfns = allocate(workload->pages, sizeof(*workload->pfns));
	workload->accessed = allocate(workload->pages, sizeof(*workload->accessed));
	for (int i = 0; i < spec->phase_count; i++)
		phase_init(workload, i);
}

void workload_free(struct workload *workload)
{
	for (int i = 0; i < workload->spec->phase_count; i++)
		free(workload->phases[i].rates);
	free(workload->pfns);
	free(workload->accessed);
}

static double active_until(const struct phase_spec *spec, double now_s)
{
	double age_s = fmax(fmin(now_s, spec->until) - spec->from, 0);

	if (!spec->every)
		return age_s;
	return floor(age_s / spec->every) * spec->lasts +
	       fmin(fmod(age_s, spec->every), spec->lasts);
}

double phase_active_s(const struct phase_spec *spec, double from_s, double to_s)
{
	return active_until(spec, to_s) - active_until(spec, from_s);
}

/* Before any of its pages changes tier. */
void workload_count_misses(struct workload *workload, double now_s)
{
	if (now_s <= workload->counted_s)
		return;
	for (int i = 0; i < workload->spec->phase_count; i++) {
		const struct phase *phase = &workload->phases[i];
		double seconds = phase_active_s(phase->spec, workload->counted_s, now_s);

		workload->misses.all += seconds * phase->miss_rate;
		workload->misses.slow += seconds * phase->slow_rate;
		workload->misses.first_touch_slow += seconds * phase->first_slow_rate;
	}
	workload->counted_s = now_s;
}

void workload_note_tier(struct workload *workload, u32 page, double slow_change)
{
	for (int i = 0; i < workload->spec->phase_count; i++)
		workload->phases[i].slow_rate +=
			slow_change * workload_miss_rate(workload, i, page);
}

void workload_span(const struct workload *workload, double from_s, double to_s, struct span *span)
{
	span->count = 0;
	for (int i = 0; i < workload->spec->phase_count; i++) {
		const struct phase *phase = &workload->phases[i];
		double seconds = phase_active_s(phase->spec, from_s, to_s);
		double base_pages = workload->machine->frame / HL_PAGE_BYTES;
		double speed = phase->spec->rate / HL_PAGE_LINES / base_pages;

		if (seconds <= 0)
			continue;
		span->parts[span->count].phase = phase;
		span->parts[span->count].seconds = seconds / base_pages;
		span->parts[span->count].sweep_from =
			fmod(active_until(phase->spec, from_s) * speed, phase->count);
		span->parts[span->count++].sweep_pages = seconds * speed;
	}
}

/* One base page speaks for all that its frame stands for. A huge page is @pages of them. */
bool span_touches(const struct span *span, u32 first_page, u32 pages)
{
	float accesses = 0;

	for (int i = 0; i < span->count; i++) {
		const struct phase *phase = span->parts[i].phase;
		double ahead;

		if (phase->spec->pattern != PATTERN_SWEEP) {
			for (u32 page = first_page; page < first_page + pages; page++)
				accesses += phase->rates[page] * span->parts[i].seconds;
			continue;
		}
		ahead = (double)first_page + pages - 1 - phase->first - span->parts[i].sweep_from;
		if (phase->rates[first_page] && (ahead < 0 ? ahead + phase->count : ahead) <
							span->parts[i].sweep_pages + pages - 1)
			return true;
	}
	return accesses > variates[next_random() % VARIATES];
}
