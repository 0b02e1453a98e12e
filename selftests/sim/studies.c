// SPDX-License-Identifier: GPL-2.0
/* The three questions that the simulator answers. */
#include <math.h>
#include <stdio.h>

#include "studies.h"

#define COUNT(array) ((int)(sizeof(array) / sizeof(*(array))))
#define NAME_WIDTH 26
#define CHART_LINES 10

#define CLIMB_TOLERANCE 1.03
#define CLEARLY_WORSE 1.10
#define CONSTANT_TOLERANCE .05
#define MOST_CONSTANTS 40

#define DEFINE(name, value) int name = value;
HL_CONSTANTS(DEFINE)

#define LIST(name, value) { #name, &(name) },
static const struct {
	const char *name;
	int *value;
} constants[] = { HL_CONSTANTS(LIST) };

/* Return: @variants runs of each row, the rows one after another. */
static struct run *plan_runs(const struct scenarios *scenarios, const struct run *model,
			     int variants)
{
	struct run *runs = runs_allocate(scenarios->count * variants);

	for (int i = 0; i < scenarios->count * variants; i++) {
		runs[i] = *model;
		runs[i].scenario = &scenarios->rows[i / variants];
	}
	return runs;
}

static double time_of(const struct run *run)
{
	return run->figures.values[FIGURE_TIME];
}

static void draw(const struct run *run)
{
	for (int line = CHART_LINES; line--;) {
		printf("  %.1f |", (line + 1.0) / CHART_LINES);
		for (int tick = 0; tick < TICKS; tick++) {
			double height = run->figures.shares[tick] * CHART_LINES - line;

			putchar(height >= .75 ? '#' : height >= .25 ? '.' : ' ');
		}
		putchar('\n');
	}
	printf("      0 s%*.0f s\n\n", TICKS - 4, run->scenario->seconds);
}

static int print_misses(const struct run *run)
{
	int missed = 0;

	for (int i = 0; i < run->scenario->target_count; i++) {
		const struct target *target = &run->scenario->targets[i];
		double value = run->figures.values[target->figure];

		if (target->at_most ? value <= target->bound : value >= target->bound)
			continue;
		printf("MISSED: %s: %s is %.4g, not at %s %g\n", run->scenario->name,
		       figure_names[target->figure], value, target->at_most ? "most" : "least",
		       target->bound);
		missed++;
	}
	return missed;
}

int study_targets(const struct scenarios *scenarios, const struct run *model, bool drawing)
{
	static const int decimals[FIGURES] = { 3, 3, 3, 3, 3, 1, 1, 2, 1, 2, 1, 0 };
	struct run *runs = plan_runs(scenarios, model, 1);
	int missed = 0, widths[FIGURES];

	run_all(runs, scenarios->count);
	printf("Modelled. First touch has a time of 1.\n%-*s", NAME_WIDTH, "row");
	for (int figure = 0; figure < FIGURES; figure++)
		widths[figure] = printf(" %5s", figure_names[figure]);
	putchar('\n');
	for (const struct run *run = runs; run < runs + scenarios->count; run++) {
		printf("%-*s", NAME_WIDTH, run->scenario->name);
		for (int figure = 0; figure < FIGURES; figure++) {
			if (isnan(run->figures.values[figure]))
				printf("%*s", widths[figure], "-");
			else
				printf("%*.*f", widths[figure], decimals[figure],
				       run->figures.values[figure]);
		}
		putchar('\n');
		if (drawing)
			draw(run);
	}
	for (int i = 0; i < scenarios->count; i++)
		missed += print_misses(&runs[i]);
	return missed;
}

/* Algorithm 1, a coin toss, and fixed levels from the lowest to one that admits nothing. */
static const struct admission admissions[] = {
	{},
	{ 0, true },
	{ 1, false },
	{ 48, false },
	{ 80, false },
	{ 112, false },
	{ 144, false },
	{ 176, false },
	{ 208, false },
	{ 240, false },
	{ HL_HIGHEST_LEVEL, false },
};

int study_climb(const struct scenarios *scenarios, const struct run *model)
{
	struct run *runs = plan_runs(scenarios, model, COUNT(admissions));
	double worst[COUNT(admissions)] = {};
	int missed = 0;

	for (int i = 0; i < scenarios->count * COUNT(admissions); i++)
		runs[i].admission = admissions[i % COUNT(admissions)];
	run_all(runs, scenarios->count * COUNT(admissions));
	printf("Modelled time against first touch.\n%-*s climb  coin", NAME_WIDTH, "row");
	for (int i = 2; i < COUNT(admissions); i++)
		printf(" %5u", admissions[i].fixed_level);
	for (int row = 0; row < scenarios->count; row++, runs += COUNT(admissions)) {
		double best = INFINITY;

		printf("\n%-*s", NAME_WIDTH, runs->scenario->name);
		for (int i = 0; i < COUNT(admissions); i++) {
			printf(" %.3f", time_of(&runs[i]));
			best = admissions[i].fixed_level ? fmin(best, time_of(&runs[i])) : best;
			worst[i] = fmax(worst[i], time_of(&runs[i]) / time_of(runs));
		}
		if (time_of(runs) > best * CLIMB_TOLERANCE) {
			printf(" MISSED: %.3f times the best", time_of(runs) / best);
			missed++;
		}
	}
	printf("\n%-*s", NAME_WIDTH, "at worst, against climb");
	for (int i = 0; i < COUNT(admissions); i++)
		printf(" %.3f", worst[i]);
	putchar('\n');
	for (int i = 1; i < COUNT(admissions); i++)
		if (worst[i] < CLEARLY_WORSE)
			missed += !!printf("MISSED: column %d is nowhere 10%% worse\n", i + 1);
	return missed;
}

int study_constants(const struct scenarios *scenarios, const struct run *model)
{
	const int variants = 1 + 2 * COUNT(constants);
	struct run *runs = plan_runs(scenarios, model, variants);
	int missed = COUNT(constants) > MOST_CONSTANTS;

	for (int i = 0; i < scenarios->count * variants; i++) {
		int variant = i % variants - 1;

		runs[i].constant = variant < 0 ? NULL : constants[variant / 2].value;
		runs[i].factor = variant % 2 ? 2 : .5;
	}
	run_all(runs, scenarios->count * variants);
	printf("The largest change of modelled time, for each of %d constants.\n",
	       COUNT(constants));
	for (int constant = 0; constant < COUNT(constants); constant++) {
		const struct run *worst = runs;
		double largest = 0;

		for (int i = 0; i < scenarios->count * variants; i++) {
			double change = time_of(&runs[i]) / time_of(&runs[i - i % variants]) - 1;

			if (runs[i].constant == constants[constant].value &&
			    fabs(change) >= fabs(largest)) {
				largest = change;
				worst = &runs[i];
			}
		}
		missed += fabs(largest) > CONSTANT_TOLERANCE;
		printf("%-*s %+5.1f%%  %s, on %s%s\n", NAME_WIDTH, constants[constant].name,
		       100 * largest, worst->factor > 1 ? "doubled" : "halved",
		       worst->scenario->name, fabs(largest) > CONSTANT_TOLERANCE ? ": MISSED" : "");
	}
	return missed;
}
