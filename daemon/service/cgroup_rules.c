// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "cgroup_rules.h"
#include "report.h"

/* A cgroup takes another's place only if it is so many times as large. */
#define DISPLACING_FACTOR 2

struct candidate {
	struct cgroup_match *match;
	uint64_t weight;
};

struct withdrawal {
	struct round *round;
	const struct cgroup_matches *wanted;
};

static bool withdraw(const char *path, const char *unused, void *context)
{
	const struct withdrawal *withdrawal = context;
	int err;

	(void)unused;
	if (cgroup_match_find(withdrawal->wanted, path))
		return false;
	err = hotlift_reset_cgroup(withdrawal->round->hl, path);
	return !err || err == -ENOENT;
}

/* The module lets a request for a cgroup override those for its descendants. */
static bool was_overridden(const struct cgroup_matches *matches, const char *path)
{
	char *ancestor = strdupa(path);

	for (char *slash; (slash = strrchr(ancestor, '/'));) {
		const struct cgroup_match *match;

		*slash = '\0';
		match = cgroup_match_find(matches, *ancestor ? ancestor : "/");
		if (match && match->applied)
			return true;
	}
	return false;
}

static void apply(struct round *round, struct cgroup_match *match)
{
	const struct rule *rule = match->rule;
	int err = rule->manage ? hotlift_add_cgroup(round->hl, match->path, &rule->budget) :
				 hotlift_remove_cgroup(round->hl, match->path);

	match->refused = round_refused(round, rule, match->path, err);
	match->applied = !err;
	round->cgroups_changed |= match->applied;
}

static bool module_is_full(struct hotlift *hl)
{
	struct hotlift_workload **workloads;
	unsigned int count = 0;

	if (hotlift_get_workloads(hl, &workloads))
		return false;
	for (struct hotlift_workload **workload = workloads; *workload; workload++)
		count += (*workload)->enrolled && !(*workload)->by_user;
	hotlift_free_workloads(workloads);
	return count >= HOTLIFT_MAX_WORKLOADS;
}

static int heaviest_first(const void *left, const void *right)
{
	const struct candidate *a = left, *b = right;

	if (a->weight != b->weight)
		return a->weight > b->weight ? -1 : 1;
	return a->match->refused - b->match->refused;
}

/* When more cgroups match than the module holds, a budget matters most to the largest. */
static void make_way_for_largest(struct round *round, struct cgroup_matches *matches)
{
	struct candidate *ranked = report_if_null(calloc(matches->count + 1, sizeof(*ranked)));
	size_t count = 0, places = 0, next;

	for (size_t i = 0; i < matches->count; i++) {
		struct cgroup_match *match = &matches->list[i];

		if (!match->rule->manage || match->unfit)
			continue;
		places += !match->refused;
		ranked[count].match = match;
		ranked[count++].weight = cgroup_match_bytes(matches, match) *
					 (match->refused ? 1 : DISPLACING_FACTOR);
	}
	qsort(ranked, count, sizeof(*ranked), heaviest_first);
	next = places;
	for (size_t i = places; i < count; i++) {
		struct cgroup_match *match = ranked[i].match;

		if (!match->refused)
			hotlift_reset_cgroup(round->hl, match->path);
		match->refused = true;
		match->waits = true;
	}
	for (size_t i = 0; i < places; i++) {
		struct cgroup_match *match = ranked[i].match;

		if (!match->refused)
			continue;
		apply(round, match);
		match->unfit = match->refused;
		if (match->unfit && next < count)
			ranked[next++].match->waits = false;
	}
	free(ranked);
}

/* A new cgroup has no place yet either. Returns whether an old one was refused. */
static bool recall_refusals(struct cgroup_matches *wanted, const struct cgroup_matches *known)
{
	bool any = false;

	for (size_t i = 0; i < wanted->count; i++) {
		const struct cgroup_match *before = cgroup_match_find(known, wanted->list[i].path);

		wanted->list[i].refused = !before || before->refused;
		wanted->list[i].unfit = before && before->refused && before->unfit;
		any |= before && before->refused;
	}
	return any;
}

void cgroup_rules_apply(struct round *round, struct cgroup_matches *known)
{
	struct cgroup_matches wanted = cgroup_match_all(round->config);

	ledger_sweep(round->ledger, LEDGER_CGROUPS, withdraw,
		     &(struct withdrawal){ round, &wanted });
	for (size_t i = 0; i < wanted.count; i++)
		ledger_add(round->ledger, LEDGER_CGROUPS, wanted.list[i].path, "");
	ledger_save(round->ledger);

	if (recall_refusals(&wanted, known) && round->retrying && module_is_full(round->hl))
		make_way_for_largest(round, &wanted);
	for (size_t i = 0; i < wanted.count; i++) {
		struct cgroup_match *match = &wanted.list[i];
		const struct cgroup_match *before = cgroup_match_find(known, match->path);
		bool due = !before || before->inode != match->inode ||
			   (match->refused && round->retrying) ||
			   was_overridden(&wanted, match->path);

		if (due && !match->waits && !match->applied)
			apply(round, match);
		round_count(round, match->rule, match->refused);
	}
	cgroup_match_free(known);
	*known = wanted;
}
