// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "json.h"
#include "report.h"
#include "grid.h"
#include "sampler.h"
#include "svg.h"
#include "target.h"
#include "ticker.h"

/* Each is kept in memory until the picture is drawn. */
#define MOST_DRAWN_SAMPLES 1000
#define DEFAULT_DRAWN_SAMPLES 60

struct heatmap {
	struct target target;
	struct ticker ticker;
	bool json;
	const char *svg_path;

	struct sampler sampler;
	struct grid grid;
	FILE *svg;
	struct sample *kept;
	size_t kept_count;
};

static void parse_options(struct heatmap *heatmap, int argc, char **argv)
{
	static const struct option options[] = {
		{ "svg", required_argument, NULL, 's' },
		{ "json", no_argument, NULL, 'j' },
		TARGET_OPTIONS,
		TICKER_OPTIONS,
		COMMON_OPTIONS,
	};
	int option;

	while ((option = command_next_option(&heatmap_command, argc, argv, options,
					     OPTIONS_ANYWHERE)) != -1) {
		heatmap->json |= option == 'j';
		if (option == 's')
			heatmap->svg_path = optarg;
		target_take_option(&heatmap->target, option, optarg);
		ticker_take_option(&heatmap->ticker, option, optarg);
	}
	command_expect_no_operands(argc, argv);
	target_require(&heatmap->target);
	if (heatmap->svg_path && heatmap->ticker.count > MOST_DRAWN_SAMPLES)
		report_misuse("--svg draws at most %d samples; lengthen --interval instead",
			      MOST_DRAWN_SAMPLES);
	if (heatmap->svg_path && !heatmap->ticker.count)
		heatmap->ticker.count = DEFAULT_DRAWN_SAMPLES;
}

static void print_json(pid_t pid, const struct sample *sample)
{
	struct json_object *root = json_new_object(), *list;

	json_put_u64(root, "pid", pid);
	json_put_u64(root, "time_ns", sample->time_ns);
	json_put_u64(root, "cell_bytes", sample->cell_bytes);
	list = json_put_array(root, "cells");
	for (struct hotlift_cell **cell = sample->cells; *cell; cell++) {
		struct json_object *object = json_append_object(list);

		JSON_PUT(u64, object, *cell, start);
		JSON_PUT(u64, object, *cell, fast_pages);
		JSON_PUT(u64, object, *cell, slow_pages);
		JSON_PUT(u64, object, *cell, other_pages);
		JSON_PUT(u64, object, *cell, sampled_pages);
		JSON_PUT(u64, object, *cell, fast_heat);
		JSON_PUT(u64, object, *cell, slow_heat);
	}
	json_print_and_free(root);
}

static void show(struct heatmap *heatmap, const struct sample *sample)
{
	if (heatmap->json)
		print_json(heatmap->sampler.process.pid, sample);
	else
		grid_print(&heatmap->grid, &heatmap->sampler.process, sample);
	if (heatmap->svg)
		heatmap->kept[heatmap->kept_count++] = *sample;
	else
		hotlift_free_heatmap(sample->cells);
}

static int fail_to_write(const struct heatmap *heatmap)
{
	return report_failure("cannot write '%s': %s", heatmap->svg_path, strerror(errno));
}

/* Early, so that a bad path wastes no time. An old picture stays until there is a new one. */
static bool open_svg(struct heatmap *heatmap)
{
	int fd = open(heatmap->svg_path, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);

	if (fd < 0)
		return false;
	heatmap->svg = report_if_null(fdopen(fd, "w"));
	heatmap->kept = report_if_null(calloc(heatmap->ticker.count, sizeof(*heatmap->kept)));
	return true;
}

static bool finish_svg(struct heatmap *heatmap)
{
	/* A pipe or a device cannot be truncated, and need not be. */
	bool written = !ftruncate(fileno(heatmap->svg), 0) || errno == EINVAL;

	svg_write(heatmap->svg, &heatmap->sampler.process, heatmap->kept, heatmap->kept_count);
	while (heatmap->kept_count)
		hotlift_free_heatmap(heatmap->kept[--heatmap->kept_count].cells);
	free(heatmap->kept);
	written &= !ferror(heatmap->svg);
	return !fclose(heatmap->svg) && written;
}

/* The end of the process is no failure, and a sample that found it busy is left out. */
static int follow(struct heatmap *heatmap, struct hotlift *hl)
{
	for (uint64_t taken = 1; taken != heatmap->ticker.count; taken++) {
		struct sample sample;
		int err;

		if (fflush(stdout) || !ticker_wait(&heatmap->ticker))
			break;
		err = sampler_take(&heatmap->sampler, hl, &sample);
		if (!err)
			show(heatmap, &sample);
		else if (err != -EBUSY)
			return err == -ESRCH ? 0 : err;
	}
	return 0;
}

static int record(struct heatmap *heatmap, struct hotlift *hl)
{
	struct sample first;
	int status = report_result(hl, sampler_take(&heatmap->sampler, hl, &first));

	if (status)
		return status;
	if (heatmap->svg_path && !open_svg(heatmap)) {
		status = fail_to_write(heatmap);
		hotlift_free_heatmap(first.cells);
		return status;
	}
	ticker_start(&heatmap->ticker);
	show(heatmap, &first);
	status = report_result(hl, follow(heatmap, hl));
	return heatmap->svg && !finish_svg(heatmap) ? fail_to_write(heatmap) : status;
}

static int run_heatmap(struct hotlift *hl, int argc, char **argv)
{
	struct heatmap heatmap = { .ticker.interval_ns = NS_PER_S };
	struct process *process = &heatmap.sampler.process;
	int status;

	parse_options(&heatmap, argc, argv);
	process->pid = heatmap.target.pid ?: process_largest_in_cgroup(heatmap.target.cgroup);
	status = process->pid ? record(&heatmap, hl) : EXIT_FAILURE;
	axis_free(&heatmap.grid.axis);
	process_free(process);
	return status;
}

const struct command heatmap_command = {
	.name = "heatmap",
	.arguments = "(--pid N | --cgroup PATH) [OPTION]...",
	.summary = "Show the heat and the tier of a process's address space over time",
	.details =
		"  --pid N              this process\n"
		"  --cgroup PATH        the largest process of this cgroup and its subtree\n"
		"  --interval SECONDS   the time between samples (default 1)\n"
		"  --count N            stop after so many samples (default: 60 with --svg,\n"
		"                       which draws at most 1000; otherwise never)\n"
		"  --svg FILE           also draw a picture at the end\n"
		"  --json               print each sample as one JSON object\n"
		"\n"
		"Ctrl-C and the end of the process stop it too, and the picture is still drawn.\n",
	.run = run_heatmap,
};
