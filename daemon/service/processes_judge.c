// SPDX-License-Identifier: GPL-2.0
/* Decides which rule governs a process. The module hands a rule on at fork by itself. */
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#include "processes.h"
#include "report.h"

/* The kernel keeps only the start of a long name. */
static bool fits_pattern(const char *pattern, const char *name)
{
	return !fnmatch(pattern, name, 0) ||
	       (strlen(name) == PROCESS_NAME_BYTES && !strncmp(pattern, name, PROCESS_NAME_BYTES));
}

/* A name may itself hold a comma or a slash. */
static bool fits_command(const struct rule *rule, const char *name)
{
	char *list;

	if (!rule->command || fits_pattern(rule->command, name))
		return true;
	list = strdupa(rule->command);
	for (const char *pattern; (pattern = config_next_command(&list));)
		if (fits_pattern(pattern, name) ||
		    (!strpbrk(pattern, " \t") && fits_pattern(basename(pattern), name)))
			return true;
	return false;
}

static bool fits_user(const struct rule *rule, uid_t uid)
{
	return !rule->unknown_user && (rule->uid == HOTLIFT_NO_UID || rule->uid == uid);
}

static const struct rule *own_rule(const struct config *config, const struct process *process)
{
	for (const struct rule *rule = config->rules; rule < config->rules + config->rule_count;
	     rule++)
		if (!rule->cgroup && fits_user(rule, process->uid) &&
		    fits_command(rule, process->name))
			return rule;
	return NULL;
}

/* An orphan keeps what it had. */
static const struct rule *inherited_rule(const struct process *process, const struct process *was)
{
	const struct process *parent = process->parent;
	const struct rule *rule = parent ? parent->rule : NULL;

	if (was && was->inherited && !(parent && parent->changed))
		rule = was->rule;
	return rule && fits_user(rule, process->uid) ? rule : NULL;
}

static void judge(struct process *process, const struct process *was, const struct config *config)
{
	const struct process *parent = process->parent;
	const struct rule *parents_rule = parent ? parent->rule : NULL;
	const struct rule *had = was ? was->rule : parents_rule;

	process->rule = own_rule(config, process);
	if (!process->rule) {
		process->rule = inherited_rule(process, was);
		process->inherited = process->rule;
	}
	/* What the module is told of a process reaches its descendants. */
	process->changed = process->rule != had || (parent && parent->changed);
	process->refused = process->rule && (was ? was->refused : parent && parent->refused);
}

/* The list is not read in one instant, so a parent's number may be a newer process's. */
static void link_parent(struct process *process, const struct processes *now)
{
	struct process *parent = processes_find(now, process->parent_pid);

	for (const struct process *above = parent; above; above = above->parent)
		if (above == process)
			return;
	if (parent && parent->birth <= process->birth)
		process->parent = parent;
}

static int by_depth(const void *left, const void *right)
{
	const struct process *const *a = left, *const *b = right;

	return (int)(*a)->depth - (int)(*b)->depth ?: (*a)->pid - (*b)->pid;
}

static struct process **parents_first(struct processes *now)
{
	struct process **order = report_if_null(calloc(now->count + 1, sizeof(void *)));

	for (size_t i = 0; i < now->count; i++)
		link_parent(&now->list[i], now);
	for (size_t i = 0; i < now->count; i++) {
		order[i] = &now->list[i];
		for (const struct process *above = order[i]->parent; above; above = above->parent)
			order[i]->depth++;
	}
	qsort(order, now->count, sizeof(void *), by_depth);
	return order;
}

struct process **processes_judge(struct processes *now, const struct processes *before,
				 const struct config *config)
{
	struct process **order = parents_first(now);

	for (struct process **process = order; *process; process++) {
		const struct process *was = processes_find(before, (*process)->pid);

		judge(*process, was && was->birth == (*process)->birth ? was : NULL, config);
	}
	return order;
}
