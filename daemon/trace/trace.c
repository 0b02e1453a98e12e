// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cgroup_dir.h"
#include "probe.h"
#include "report.h"
#include "stream.h"
#include "summary.h"
#include "target.h"
#include "ticker.h"

#define POLL_NS (50 * NS_PER_MS)
#define DEFAULT_BOUNCE_NS (60 * NS_PER_S)

struct trace {
	struct target target;
	uint64_t duration_ns; /* 0 for no end */
	struct trace_settings settings;
	struct stream stream;
};

static void take_option(struct trace *trace, int option)
{
	target_take_option(&trace->target, option, optarg);
	trace->stream.json |= option == 'j';
	trace->stream.each_page |= option == 'p';
	if (option == 's')
		trace->settings.stream = false;
	else if (option == 'd')
		trace->duration_ns = ticker_parse_seconds("--duration", optarg);
	else if (option == 'b')
		trace->settings.bounce_ns = ticker_parse_seconds("--bounce", optarg);
}

static void parse_options(struct trace *trace, int argc, char **argv)
{
	static const struct option options[] = {
		{ "summary", no_argument, NULL, 's' },
		{ "pages", no_argument, NULL, 'p' },
		{ "duration", required_argument, NULL, 'd' },
		{ "bounce", required_argument, NULL, 'b' },
		{ "json", no_argument, NULL, 'j' },
		TARGET_OPTIONS,
		COMMON_OPTIONS,
	};
	int option;

	while ((option = command_next_option(&trace_command, argc, argv, options,
					     OPTIONS_ANYWHERE)) != -1)
		take_option(trace, option);
	command_expect_no_operands(argc, argv);
	if (trace->stream.each_page && !trace->settings.stream)
		report_misuse("give only one of --pages and --summary");
}

/* The kernel knows a cgroup and a namespace by the number of its inode. Returns 0 on failure. */
static uint64_t inode_of(const char *path)
{
	struct stat file;

	if (!stat(path, &file))
		return file.st_ino;
	report_failure("cannot read '%s': %s", path, strerror(errno));
	return 0;
}

/* Returns false after reporting that the target does not exist. */
static bool aim(struct trace_settings *settings, const struct target *target)
{
	char *dir;

	settings->pid = target->pid;
	/* A thread's id would match nothing. */
	if (target->pid && tgkill(target->pid, target->pid, 0) && errno == ESRCH) {
		report_failure("no such process");
		return false;
	}
	if (target->cgroup) {
		dir = cgroup_dir_find(target->cgroup);
		settings->cgroup_id = dir ? inode_of(dir) : 0;
		free(dir);
		if (!settings->cgroup_id)
			return false;
	}
	settings->pid_namespace = inode_of("/proc/self/ns/pid");
	return settings->pid_namespace;
}

/* Returns how long it went on. */
static uint64_t follow(struct trace *trace, struct probe *probe, struct ticker *ticker)
{
	uint64_t elapsed_ns = 0;

	trace->stream.started_ns = ticker_now_ns();
	if (trace->settings.stream)
		stream_begin(&trace->stream);
	else if (!trace->duration_ns && isatty(STDERR_FILENO))
		fputs("Tracing; Ctrl-C prints the summary.\n", stderr);
	while (!fflush(stdout) && (!trace->duration_ns || elapsed_ns < trace->duration_ns) &&
	       ticker_wait(ticker)) {
		probe_drain(probe);
		stream_flush(&trace->stream);
		elapsed_ns = ticker_now_ns() - trace->stream.started_ns;
	}
	return elapsed_ns;
}

static int conclude(struct trace *trace, const struct summary *summary)
{
	stream_flush(&trace->stream);
	if (summary->totals.lost)
		return report_failure(
			"the output was too slow, and misses %llu pages; --summary misses none",
			summary->totals.lost);
	if (!trace->settings.stream)
		(trace->stream.json ? summary_print_json : summary_print_text)(summary);
	return EXIT_SUCCESS;
}

static int run_trace(struct hotlift *hl, int argc, char **argv)
{
	struct trace trace = { .settings = { .bounce_ns = DEFAULT_BOUNCE_NS, .stream = true } };
	struct ticker ticker = { .interval_ns = POLL_NS };
	struct hotlift_status *status;
	struct summary summary = {};
	struct probe *probe;

	parse_options(&trace, argc, argv);
	if (report_result(hl, hotlift_get_status(hl, &status)))
		return EXIT_FAILURE;
	hotlift_free_status(status);
	if (!aim(&trace.settings, &trace.target))
		return EXIT_FAILURE;
	ticker_start(&ticker);
	probe = probe_open(&trace.settings, stream_add, &trace.stream);
	if (!probe)
		return EXIT_FAILURE;
	summary.bounce_ns = trace.settings.bounce_ns;
	summary.duration_ns = follow(&trace, probe, &ticker);
	return probe_finish(probe, &summary.totals) ? conclude(&trace, &summary) : EXIT_FAILURE;
}

const struct command trace_command = {
	.name = "trace",
	.arguments = "[--pid N | --cgroup PATH] [--summary] [OPTION]...",
	.summary = "Print each move and its reason as it happens, or sum them up",
	.details = TARGET_HELP
	"  --summary           only count, in the kernel: moves by reason, failures by\n"
	"                      cause, latencies, and pages that bounce back\n"
	"  --pages             print each page with its address, not each batch\n"
	"  --duration SECONDS  stop after this long, and not only at Ctrl-C\n"
	"  --bounce SECONDS    a page that moves back within this has bounced\n"
	"                      (default 60)\n"
	"  --json              print each line, or the summary, as one JSON object\n"
	"\n"
	"It needs root. The module cannot be unloaded while it runs.\n",
	.run = run_trace,
};
