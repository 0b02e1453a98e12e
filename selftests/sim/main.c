// SPDX-License-Identifier: GPL-2.0
/* Runs the module's decision code against modelled machines. */
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>

#include "studies.h"

static const char usage[] =
	"Usage: sim [OPTION]... SCENARIO...\n"
	"Runs scenario files, prints a row for each, and fails if a target is missed.\n"
	"  --draw       also draw the fast share over time\n"
	"  --verbose    also print the first workload's state as it goes\n"
	"  --seed N     use other random numbers\n"
	"  --climb      compare the threshold's climb with fixed ones and a coin toss\n"
	"  --constants  halve and double each constant\n";

int main(int argc, char **argv)
{
	static int draw, verbose, climb, constants;
	static const struct option options[] = {
		{ "draw", no_argument, &draw, 1 },
		{ "verbose", no_argument, &verbose, 1 },
		{ "climb", no_argument, &climb, 1 },
		{ "constants", no_argument, &constants, 1 },
		{ "seed", required_argument, NULL, 's' },
		{ "help", no_argument, NULL, 'h' },
		{},
	};
	struct scenarios scenarios = {};
	struct run model = {};
	int option, missed;
	char *end = "";

	while ((option = getopt_long(argc, argv, "", options, NULL)) == 0 || option == 's')
		if (option == 's')
			model.seed = strtoull(optarg, &end, 10);
	if (option > 0 || *end || optind == argc) {
		fputs(usage, option == 'h' ? stdout : stderr);
		return option == 'h' ? 0 : 2;
	}
	model.verbose = verbose;
	while (optind < argc)
		scenarios_read(&scenarios, argv[optind++]);
	if (climb)
		missed = study_climb(&scenarios, &model);
	else if (constants)
		missed = study_constants(&scenarios, &model);
	else
		missed = study_targets(&scenarios, &model, draw);
	free(scenarios.rows);
	return !!missed;
}
