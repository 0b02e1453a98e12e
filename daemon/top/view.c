// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "text.h"
#include "view.h"

#define BAR_COLUMNS 36
#define FIGURES " %7s %5s %5s %6s %6s %4s %6s %6s %6s\n"
#define FIGURES_COLUMNS 60
#define MAX_NAME_COLUMNS 60

void view_free(struct view *view)
{
	hotlift_free_status(view->now);
	hotlift_free_status(view->before);
	hotlift_free_workloads(view->workloads);
	hotlift_free_workloads(view->first);
	*view = (struct view){ .by_memory = view->by_memory };
}

int view_update(struct view *view, struct hotlift *hl)
{
	struct hotlift_status *next;
	int err = hotlift_get_status(hl, &next);

	/* If the module was reloaded, its counters began again. */
	if (err || (view->now && view->now->scan->uptime_ns >= next->scan->uptime_ns))
		view_free(view);
	if (err)
		return err;
	hotlift_free_status(view->before);
	view->before = view->now;
	view->now = next;
	hotlift_free_workloads(view->workloads);
	view->workloads = NULL;
	if (!view->first)
		err = hotlift_get_workloads(hl, &view->first);
	if (!err)
		err = hotlift_get_workloads(hl, &view->workloads);
	if (err)
		view_free(view);
	return err;
}

static uint64_t growth(uint64_t now, uint64_t before)
{
	return now - MIN(now, before);
}

static double per_second(const struct view *view, uint64_t now, uint64_t before)
{
	uint64_t ns = view->now->scan->uptime_ns - view->before->scan->uptime_ns;

	return (double)growth(now, before) * 1e9 / (double)ns;
}

static struct figure byte_rate(const struct view *view, uint64_t now, uint64_t before)
{
	return units_size((uint64_t)per_second(view, now, before));
}

static struct figure page_rate(const struct view *view, uint64_t now, uint64_t before)
{
	return byte_rate(view, now * sysconf(_SC_PAGESIZE), before * sysconf(_SC_PAGESIZE));
}

static void print_title(const struct view *view, FILE *out)
{
	const struct hotlift_status *now = view->now, *before = view->before;

	fprintf(out, "hotlift %s: policy=%s, scan %s", now->version, now->policy,
		now->scan->settled ? "settled" : "active");
	if (before)
		fprintf(out, ", %.1f%% of a CPU",
			per_second(view, now->scan->cpu_ns + now->moves->cpu_ns,
				   before->scan->cpu_ns + before->moves->cpu_ns) /
				1e7);
	fputc('\n', out);
}

static void print_node(FILE *out, const char *tier, const struct hotlift_node *node)
{
	uint64_t used = node->total_bytes - MIN(node->free_bytes, node->total_bytes);
	uint64_t filled = (used * BAR_COLUMNS + node->total_bytes / 2) / MAX(node->total_bytes, 1);

	fprintf(out, "%s %-3s [", tier, units_count(node->id).text);
	for (uint64_t column = 0; column < BAR_COLUMNS; column++)
		fputc(column < filled ? '|' : ' ', out);
	fprintf(out, "] %5s of %-5s", units_size(used).text, units_size(node->total_bytes).text);
}

static void print_pair(FILE *out, const struct hotlift_pair *pair)
{
	print_node(out, "fast", pair->fast_node);
	if (*pair->slow_nodes)
		fprintf(out, "  threshold %s", units_count(pair->threshold).text);
	fputc('\n', out);
	for (struct hotlift_node **node = pair->other_fast_nodes; *node; node++) {
		print_node(out, "fast", *node);
		fputc('\n', out);
	}
	for (struct hotlift_node **node = pair->slow_nodes; *node; node++) {
		print_node(out, "slow", *node);
		fputc('\n', out);
	}
}

static uint64_t skipped(const struct hotlift_skips *skips)
{
	return skips->cpuset + skips->mempolicy + skips->locked + skips->pinned + skips->unmanaged +
	       skips->busy + skips->gone + skips->no_room + skips->mixed + skips->hinted;
}

static void print_moves(const struct view *view, FILE *out)
{
	const struct hotlift_status *now = view->now, *before = view->before;

	if (now->dry_run->enabled)
		fprintf(out, "Dry run   it would promote %s and demote %s\n",
			units_pages(now->dry_run->promote_pages).text,
			units_pages(now->dry_run->demote_pages).text);
	else if (!before)
		fputs("Moves     measuring\n", out);
	else
		fprintf(out, "Moves     %s/s promoted, %s/s demoted, %s/s skipped\n",
			page_rate(view, now->moves->promoted_pages, before->moves->promoted_pages)
				.text,
			page_rate(view, now->moves->demoted_pages, before->moves->demoted_pages)
				.text,
			page_rate(view, skipped(now->skips), skipped(before->skips)).text);
}

static uint64_t fetched(const struct hotlift_hints *hints)
{
	return hints->miss_free_bytes + hints->miss_replace_bytes + hints->prefetched_bytes;
}

static void print_hints(const struct view *view, FILE *out)
{
	const struct hotlift_hints *now = view->now->hints, *before;

	if (!now->processes || !view->before)
		return;
	before = view->before->hints;
	fprintf(out, "Hints     %s tasks/s, %s/s hit, %s/s fetched; they hold %s fast\n",
		units_count((uint64_t)per_second(view, now->tasks, before->tasks)).text,
		byte_rate(view, now->hit_bytes, before->hit_bytes).text,
		byte_rate(view, fetched(now), fetched(before)).text,
		units_size(now->fast_bytes).text);
}

static void print_accesses(struct hotlift_workload **workloads, FILE *out)
{
	uint64_t fast = 0, slow = 0;

	for (; *workloads; workloads++) {
		fast += (*workloads)->fast_accesses;
		slow += (*workloads)->slow_accesses;
	}
	fprintf(out, "Accesses  %s/s", units_count(fast + slow).text);
	if (fast + slow)
		fprintf(out, ", %s of them fast", units_share(fast, slow).text);
	fputc('\n', out);
}

static const struct hotlift_workload *find_first(const struct view *view,
						 const struct hotlift_workload *workload)
{
	static const struct hotlift_workload unmoved;

	/* Most have moved nothing, and a host can have thousands. */
	if (!workload->promoted_pages && !workload->demoted_pages)
		return &unmoved;
	for (struct hotlift_workload **other = view->first; *other; other++)
		if ((*other)->pid == workload->pid && (*other)->enrolled == workload->enrolled &&
		    !strcmp((*other)->cgroup, workload->cgroup) &&
		    !strcmp((*other)->group, workload->group))
			return *other;
	return &unmoved;
}

/* Its moves are counted only as a pass ends, so their rate would jump about. */
static void print_workload(const struct view *view, const struct hotlift_workload *workload,
			   FILE *out, int name_columns)
{
	char *name = text_for_column(workload_label(workload), name_columns);
	const struct hotlift_workload *first = find_first(view, workload);
	struct figure up = units_pages(growth(workload->promoted_pages, first->promoted_pages));
	struct figure down = units_pages(growth(workload->demoted_pages, first->demoted_pages));

	fprintf(out, "%s" FIGURES, name, units_if_known(workload->pid, "").text,
		units_size(workload->fast_bytes).text, units_size(workload->slow_bytes).text,
		units_count(workload->fast_accesses).text,
		units_count(workload->slow_accesses).text,
		units_share(workload->fast_accesses, workload->slow_accesses).text, up.text,
		down.text, workload_limit(workload).text);
	free(name);
}

static int by_slow_accesses(const struct hotlift_workload *a, const struct hotlift_workload *b)
{
	return (a->slow_accesses < b->slow_accesses) - (a->slow_accesses > b->slow_accesses);
}

void view_print(const struct view *view, FILE *out, int columns)
{
	int name_columns = MIN(columns - FIGURES_COLUMNS, MAX_NAME_COLUMNS);

	print_title(view, out);
	for (struct hotlift_pair **pair = view->now->pairs; *pair; pair++)
		print_pair(out, *pair);
	print_moves(view, out);
	print_hints(view, out);
	print_accesses(view->workloads, out);

	workloads_sort(view->workloads, view->by_memory ? NULL : by_slow_accesses);
	fprintf(out, "\n%-*s" FIGURES, name_columns, "WORKLOAD", "PID", "FAST", "SLOW", "FAST/s",
		"SLOW/s", "HIT%", "UP", "DOWN", "LIMIT");
	for (struct hotlift_workload **workload = view->workloads; *workload; workload++)
		print_workload(view, *workload, out, name_columns);
}
