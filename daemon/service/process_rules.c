// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "process_rules.h"

struct pass {
	struct round *round;
	struct processes now;
	struct hotlift_workload **workloads; /* read before the first request */
};

struct identity {
	char text[40];
};

static struct identity identify(const struct process *process)
{
	struct identity identity;

	snprintf(identity.text, sizeof(identity.text), "%d %" PRIu64, process->pid, process->birth);
	return identity;
}

static bool has_process_rules(const struct config *config)
{
	for (size_t i = 0; i < config->rule_count; i++)
		if (!config->rules[i].cgroup)
			return true;
	return false;
}

static const struct hotlift_workload *enrolment_by_hand(struct pass *pass, pid_t pid)
{
	if (!pass->workloads && hotlift_get_workloads(pass->round->hl, &pass->workloads))
		return NULL;
	for (struct hotlift_workload **workload = pass->workloads; *workload; workload++)
		if ((*workload)->pid == pid && (*workload)->enrolled && !(*workload)->by_user &&
		    !*(*workload)->group)
			return *workload;
	return NULL;
}

static void enrol_again(struct hotlift *hl, const struct hotlift_workload *workload)
{
	struct hotlift_budget budget = {
		.given = HOTLIFT_BUDGET_FAST_MIN | HOTLIFT_BUDGET_PRIORITY,
		.fast_limit_bytes = workload->fast_limit_bytes,
		.fast_min_bytes = workload->fast_min_bytes,
		.priority = workload->priority,
	};

	budget.given |= workload->fast_auto ? HOTLIFT_BUDGET_FAST_AUTO : HOTLIFT_BUDGET_FAST_LIMIT;
	hotlift_add_pid(hl, workload->pid, &budget);
}

/* An ancestor's opt-out may just have ended such an enrolment, so it is renewed. */
static bool keeps_enrolment_by_hand(struct pass *pass, const struct process *process)
{
	const struct hotlift_workload *workload = enrolment_by_hand(pass, process->pid);

	if (workload)
		enrol_again(pass->round->hl, workload);
	for (const struct process *above = process; !workload && (above = above->parent);)
		workload = enrolment_by_hand(pass, above->pid);
	return workload;
}

static void tell_module(struct pass *pass, struct process *process)
{
	const struct rule *rule = process->rule;
	struct hotlift *hl = pass->round->hl;
	char target[32];
	int err;

	process->refused = false;
	if (keeps_enrolment_by_hand(pass, process))
		return;
	if (!rule) {
		hotlift_reset_pid(hl, process->pid);
		return;
	}
	err = rule->manage ? hotlift_add_to_group(hl, rule->name, process->pid, &rule->budget) :
			     hotlift_remove_pid(hl, process->pid);
	snprintf(target, sizeof(target), "process %d", process->pid);
	process->refused = round_refused(pass->round, rule, target, err);
}

static bool needs_telling(const struct round *round, const struct process *process)
{
	if (process->changed || (process->parent && process->parent->changed))
		return true;
	if (!process->rule)
		return ledger_has(round->ledger, LEDGER_PROCESSES, identify(process).text);
	/* The module keeps no note of an opt-out while it does not manage the process anyway. */
	return (process->refused && round->retrying) ||
	       (!process->rule->manage && round->cgroups_changed);
}

static void record(struct ledger *ledger, const struct processes *now)
{
	for (size_t i = 0; i < now->count; i++) {
		const struct rule *rule = now->list[i].rule;

		if (rule)
			ledger_add(ledger, LEDGER_PROCESSES, identify(&now->list[i]).text, "");
		if (rule && rule->manage)
			ledger_add(ledger, LEDGER_GROUPS, rule->name, "");
	}
	ledger_save(ledger);
}

static bool is_ungoverned(const char *identity, const char *unused, void *context)
{
	const struct process *process = processes_find(context, (pid_t)strtol(identity, NULL, 10));

	(void)unused;
	return !process || !process->rule || strcmp(identify(process).text, identity) != 0;
}

/* This reaches the orphans that were never seen beside their parents. */
static bool dissolve_if_unused(const char *group, const char *unused, void *context)
{
	const struct pass *pass = context;

	(void)unused;
	for (size_t i = 0; i < pass->now.count; i++) {
		const struct rule *rule = pass->now.list[i].rule;

		if (rule && rule->manage && !strcmp(rule->name, group))
			return false;
	}
	return !hotlift_reset_group(pass->round->hl, group);
}

void process_rules_apply(struct round *round, struct processes *known)
{
	struct pass pass = { .round = round };
	struct process **order;

	if (known->count && !has_process_rules(round->config))
		return;
	pass.now = processes_read();
	order = processes_judge(&pass.now, known, round->config);
	if (!known->count)
		ledger_sweep(round->ledger, LEDGER_GROUPS, dissolve_if_unused, &pass);
	record(round->ledger, &pass.now);
	for (struct process **process = order; *process; process++) {
		(*process)->changed = needs_telling(round, *process);
		if ((*process)->changed)
			tell_module(&pass, *process);
		if ((*process)->rule)
			round_count(round, (*process)->rule, (*process)->refused);
	}
	ledger_sweep(round->ledger, LEDGER_PROCESSES, is_ungoverned, &pass.now);
	hotlift_free_workloads(pass.workloads);
	free(order);
	processes_free(known);
	*known = pass.now;
}
