// SPDX-License-Identifier: GPL-2.0
/* Processes that are not enrolled come and go, so they are summed up by command. */
#include <stdlib.h>
#include <string.h>

#include "exposition.h"
#include "metrics.h"
#include "report.h"

struct row {
	char *labels;
	bool enrolled;
	uint64_t processes;
	uint64_t fast_bytes, slow_bytes;
	uint64_t fast_accesses, slow_accesses;
	/* The rest are not summed. */
	uint64_t promoted_pages, demoted_pages;
	uint64_t fast_limit_bytes, fast_min_bytes, priority;
};

#define AT(field) .offset = offsetof(struct row, field)

static const struct series usage_series[] = {
	{ "workload_processes", "Its processes", AT(processes) },
	{ "workload_memory_bytes", "Its memory on a tier", "tier=\"fast\"", AT(fast_bytes) },
	{ .label = "tier=\"slow\"", AT(slow_bytes) },
	{ "workload_accesses_per_second", "Its estimated accesses to a tier", "tier=\"fast\"",
	  AT(fast_accesses) },
	{ .label = "tier=\"slow\"", AT(slow_accesses) },
	{}
};

static const struct series enrolled_series[] = {
	{ "workload_moved_bytes_total", "Its memory moved to a tier", "to=\"fast\"",
	  AT(promoted_pages), UNIT_PAGES },
	{ .label = "to=\"slow\"", AT(demoted_pages), UNIT_PAGES },
	{ "workload_fast_limit_bytes", "Its limit", AT(fast_limit_bytes) },
	{ "workload_fast_min_bytes", "Its minimum", AT(fast_min_bytes) },
	{ "workload_priority", "Its rank for moves; lower is served first", AT(priority) },
	{}
};

static char *make_labels(const char *kind, const char *name, const char *suffix)
{
	char *escaped = exposition_escape(name);
	char *labels;

	if (asprintf(&labels, "kind=\"%s\",workload=\"%s%s\"", kind, escaped, suffix) < 0)
		labels = NULL;
	free(escaped);
	return report_if_null(labels);
}

static char *labels_of(const struct hotlift_workload *workload)
{
	char pid[16];

	if (*workload->cgroup)
		return make_labels("cgroup", workload->cgroup, "");
	if (*workload->group)
		return make_labels("group", workload->group, "");
	if (!workload->enrolled)
		return make_labels("command", workload->name, "");
	snprintf(pid, sizeof(pid), "[%d]", workload->pid);
	return make_labels("process", workload->name, pid);
}

static struct row row_of(const struct hotlift_workload *workload)
{
	return (struct row){
		.labels = labels_of(workload),
		.enrolled = workload->enrolled,
		.processes = workload->processes,
		.fast_bytes = workload->fast_bytes,
		.slow_bytes = workload->slow_bytes,
		.fast_accesses = workload->fast_accesses,
		.slow_accesses = workload->slow_accesses,
		.promoted_pages = workload->promoted_pages,
		.demoted_pages = workload->demoted_pages,
		.fast_limit_bytes = workload->fast_limit_bytes,
		.fast_min_bytes = workload->fast_min_bytes,
		.priority = workload->priority,
	};
}

static void absorb(struct row *sum, struct row *row)
{
	sum->processes += row->processes;
	sum->fast_bytes += row->fast_bytes;
	sum->slow_bytes += row->slow_bytes;
	sum->fast_accesses += row->fast_accesses;
	sum->slow_accesses += row->slow_accesses;
	free(row->labels);
}

static int by_labels(const void *left, const void *right)
{
	return strcmp(((const struct row *)left)->labels, ((const struct row *)right)->labels);
}

static int by_importance(const void *left, const void *right)
{
	const struct row *a = left, *b = right;
	uint64_t a_bytes = a->fast_bytes + a->slow_bytes, b_bytes = b->fast_bytes + b->slow_bytes;

	if (a->enrolled != b->enrolled)
		return b->enrolled - a->enrolled;
	if (a_bytes != b_bytes)
		return a_bytes < b_bytes ? 1 : -1;
	return by_labels(left, right);
}

static size_t merge_namesakes(struct row *rows, size_t count)
{
	size_t kept = 0;

	qsort(rows, count, sizeof(*rows), by_labels);
	for (size_t i = 0; i < count; i++) {
		if (kept && !by_labels(&rows[kept - 1], &rows[i]))
			absorb(&rows[kept - 1], &rows[i]);
		else
			rows[kept++] = rows[i];
	}
	return kept;
}

/* @rows has room for one more. */
static size_t sum_up_beyond(struct row *rows, size_t count, size_t limit)
{
	struct row others = { .labels = make_labels("other", "other", "") };

	qsort(rows, count, sizeof(*rows), by_importance);
	while (count > limit)
		absorb(&others, &rows[--count]);
	rows[count] = others;
	return count + 1;
}

void metrics_write_workloads(FILE *out, struct hotlift_workload **workloads, size_t limit)
{
	size_t count = 0, enrolled = 0;
	struct labelled *records;
	struct row *rows;

	while (workloads[count])
		count++;
	rows = report_if_null(calloc(count + 1, sizeof(*rows)));
	records = report_if_null(calloc(count + 1, sizeof(*records)));
	for (size_t i = 0; i < count; i++)
		rows[i] = row_of(workloads[i]);
	count = sum_up_beyond(rows, merge_namesakes(rows, count), limit);
	for (size_t i = 0; i < count; i++) {
		records[i] = (struct labelled){ &rows[i], rows[i].labels };
		enrolled += rows[i].enrolled;
	}
	exposition_write(out, usage_series, records, count);
	exposition_write(out, enrolled_series, records, enrolled);
	for (size_t i = 0; i < count; i++)
		free(rows[i].labels);
	free(records);
	free(rows);
}
