// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <inttypes.h>
#include <numa.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "command.h"
#include "hotlift_tasks.h"
#include "probes.h"
#include "report.h"
#include "staged.h"
#include "trainer.h"

#define MIN_PROBE_BYTES (64UL << 20)
#define CACHES_PER_PROBE 4
#define PROBE_STEPS 500000

struct calibration {
	const char *rows_path, *saved_rows_path, *model_path;
	struct staged_file saved_rows, model;
	struct rows rows;
};

static int read_rows(const char *path, struct rows *rows)
{
	FILE *file = fopen(path, "re");
	int status = EXIT_SUCCESS;
	char *text, why[160];
	size_t length;

	if (!file)
		return report_failure("cannot read '%s': %s", path, strerror(errno));
	text = report_if_null(malloc(ROWS_MAX_BYTES + 1));
	length = fread(text, 1, ROWS_MAX_BYTES + 1, file);
	if (ferror(file))
		status = report_failure("cannot read '%s': %s", path, strerror(errno));
	else if (rows_parse(text, length, rows, why, sizeof(why)))
		status = report_failure("cannot use '%s': %s", path, why);
	free(text);
	fclose(file);
	return status;
}

static size_t probe_bytes(void)
{
	long cache_bytes = MAX(sysconf(_SC_LEVEL3_CACHE_SIZE), 0);
	size_t bytes = MIN_PROBE_BYTES;

	while (bytes < (size_t)cache_bytes * CACHES_PER_PROBE)
		bytes *= 2;
	return bytes;
}

static int check_room(const struct hotlift_node *node, size_t bytes)
{
	/* Memory that is bound to a full node would bring the OOM killer. */
	if (node->free_bytes < 2 * bytes)
		return report_failure("node %" PRIu64 " needs %zu MiB free, and has %" PRIu64,
				      node->id, 2 * bytes >> 20, node->free_bytes >> 20);
	return EXIT_SUCCESS;
}

static int measure_pair(const struct hotlift_pair *pair, struct rows *rows)
{
	const struct hotlift_node *fast = pair->fast_node, *slow = pair->slow_nodes[0];
	struct probe_setup setup = { &pmu_hardware, fast->id, slow->id, probe_bytes(),
				     PROBE_STEPS };

	if (check_room(fast, setup.bytes) || check_room(slow, setup.bytes))
		return EXIT_FAILURE;
	/* Another socket's CPU would find both nodes far. */
	if (numa_run_on_node(fast->cpu_count ? setup.fast_node : setup.slow_node))
		return report_failure("cannot run on the CPUs of the tiers: %s", strerror(errno));
	return probes_measure(&setup, rows);
}

static int measure_rows(struct hotlift *hl, struct rows *rows)
{
	struct hotlift_status *tiers;
	struct pmu pmu;
	int status, err = pmu_open(&pmu, &pmu_hardware);

	if (err)
		return report_failure("%s; train from a file with --rows, or do without: tasks "
				      "are then judged by the tiers' latency ratio",
				      pmu_explain(err));
	pmu_close(&pmu);
	if (report_result(hl, hotlift_get_status(hl, &tiers)))
		return EXIT_FAILURE;
	if (tiers->pairs[0] && tiers->pairs[0]->slow_nodes[0])
		status = measure_pair(tiers->pairs[0], rows);
	else
		status = report_failure("this machine has only one tier");
	hotlift_free_status(tiers);
	return status;
}

static void validate(const struct rows *rows)
{
	double sum = 0;

	puts("Error of the all-fast time, with each workload left out of training in turn:");
	for (size_t workload = 0; workload < rows->workload_count; workload++) {
		struct model model;
		double error;

		trainer_fit(rows, workload, &model);
		error = trainer_error(rows, workload, &model);
		printf("  %-*s %5.1f%%\n", ROWS_MAX_NAME, rows->workloads[workload], 100 * error);
		sum += error;
	}
	printf("Mean: %.1f%%, over %zu rows\n", 100 * sum / rows->workload_count, rows->count);
}

static int train_and_save(struct calibration *calibration)
{
	const struct rows *rows = &calibration->rows;
	struct model model;

	if (rows->workload_count < 2)
		return report_failure(
			"a model needs rows of at least two workloads, to be checked");
	validate(rows);
	trainer_fit(rows, TRAINER_ALL, &model);
	model_print(&model, calibration->model.file);
	return staged_commit(&calibration->model);
}

/* The files are opened first, so that no measurement is lost to a bad path. */
static int run_calibration(struct hotlift *hl, struct calibration *calibration)
{
	struct rows *rows = &calibration->rows;

	if (staged_open(&calibration->model, calibration->model_path) ||
	    (calibration->saved_rows_path &&
	     staged_open(&calibration->saved_rows, calibration->saved_rows_path)))
		return EXIT_FAILURE;
	if (calibration->rows_path ? read_rows(calibration->rows_path, rows) :
				     measure_rows(hl, rows))
		return EXIT_FAILURE;
	if (calibration->saved_rows_path) {
		rows_print(rows, calibration->saved_rows.file);
		if (staged_commit(&calibration->saved_rows))
			return EXIT_FAILURE;
	}
	return train_and_save(calibration);
}

static int calibrate(struct hotlift *hl, int argc, char **argv)
{
	static const struct option options[] = {
		{ "rows", required_argument, NULL, 'r' },
		{ "save-rows", required_argument, NULL, 's' },
		{ "output", required_argument, NULL, 'o' },
		COMMON_OPTIONS,
	};
	struct calibration calibration = { .model_path = HOTLIFT_MODEL_PATH };
	int option, status;

	while ((option = command_next_option(&calibrate_command, argc, argv, options,
					     OPTIONS_ANYWHERE)) != -1) {
		if (option == 'r')
			calibration.rows_path = optarg;
		else if (option == 's')
			calibration.saved_rows_path = optarg;
		else
			calibration.model_path = optarg;
	}
	command_expect_no_operands(argc, argv);

	status = run_calibration(hl, &calibration);
	staged_discard(&calibration.model);
	staged_discard(&calibration.saved_rows);
	rows_free(&calibration.rows);
	return status;
}

const struct command calibrate_command = {
	.name = "calibrate",
	.arguments = "[--rows FILE] [--save-rows FILE] [--output FILE]",
	.summary = "Train the model that predicts a task's time in fast memory",
	.details =
		"  --rows FILE        train from these rows, and measure nothing\n"
		"  --save-rows FILE   also save the rows\n"
		"  --output FILE      save the model here, not in " HOTLIFT_MODEL_PATH "\n"
		"\n"
		"Measuring needs the module, two tiers, hardware counters and an idle machine.\n",
	.run = calibrate,
};
