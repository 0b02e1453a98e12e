// SPDX-License-Identifier: GPL-2.0
/* Keeps the workers in step with the host: its nodes, tunables, workloads and processes. */
#include <linux/sizes.h>
#include <linux/slab.h>

#include "hints/directory.h"
#include "host/node.h"
#include "machines.h"
#include "mm/frames.h"
#include "mm/shadow.h"
#include "policy/account.h"
#include "policy/worker.h"

#define MIN_BATCH_PAGES 16

struct hl_machines hl_machines;

static void price_ranks(struct hl_settings *settings, const struct hl_pair *pair)
{
	const struct hl_node *behind;
	struct hl_costs costs;
	u32 rank;

	for (rank = 0; (behind = hl_pair_rank(pair, rank + 1)); rank++) {
		hl_tiers_costs(&costs, &hl_pair_rank(pair, rank)->figures, &behind->figures, 0);
		settings->rank_savings_ns[rank] = hl_costs_saving_ns(&costs);
	}
}

static void configure(struct hl_machine *machine)
{
	const struct hl_tunables *tunables = &hl_machines.tunables;
	u64 pages_per_s = (u64)tunables->rate_limit_mib * (SZ_1M / PAGE_SIZE);
	struct hl_settings settings = {
		.pages_per_s = pages_per_s,
		/* A tight limit makes for small batches, so that it holds over short times too. */
		.batch_pages = clamp_t(u64, pages_per_s / MIN_BATCH_PAGES, MIN_BATCH_PAGES,
				       HL_BATCH_PAGES),
		.pages_per_gib = SZ_1G / PAGE_SIZE,
		.level = tunables->threshold,
		.payback_exposures = tunables->payback_exposures,
		.utilisation_percent = tunables->utilisation_percent,
		.scan_permille = tunables->scan_budget_permille,
		.settled_permille = tunables->settled_budget_permille,
		.exposure_us = tunables->exposure_us,
		.rotate_ms = tunables->rotate_ms,
		.arbiter = tunables->arbiter,
		.is_static = tunables->policy == HL_POLICY_STATIC,
		.split = tunables->split,
		.moves_pooled = tunables->hugetlb,
		.dry_run = tunables->dry_run,
	};

	hl_tiers_costs(&settings.costs, &machine->pair->fast->figures,
		       &machine->pair->slow[0].figures, tunables->write_weight_percent);
	price_ranks(&settings, machine->pair);
	machine->scan.overrides_policy = tunables->mempolicy == HL_MEMPOLICY_OVERRIDE;
	hl_worker_configure(&machine->worker, &settings);
}

/* Short of memory, a new pair waits for the next refresh. Return: whether any was added. */
static bool add_machines(void)
{
	u32 before = hl_machines.count;
	struct hl_machine *machine;

	while (hl_machines.count < hl_pair_count()) {
		machine = hl_machine_create(&hl_pairs[hl_machines.count], &hl_machines.tunables);
		if (!machine)
			break;
		machine->worker.peers = hl_machines.workers;
		hl_machines.workers[hl_machines.count++] = &machine->worker;
	}
	hl_for_each_machine(machine)
		machine->worker.peer_count = hl_machines.count;
	return hl_machines.count > before;
}

static void stop_account(struct hl_worker *worker, u32 id)
{
	struct hl_account *account = worker->accounts[id];

	if (!account)
		return;
	hl_account_stop(worker, account);
	kvfree(hl_engine_account(account));
}

/* What a workload's hints keep fast is not the worker's to spend. */
static void set_budget(struct hl_engine_account *ours, u32 id, const struct hl_workload *workload)
{
	u64 pages = max(atomic_long_read(&hl_workload_hint_groups[id].kept_pages), 0L);
	struct hl_budget *budget = &ours->account.budget;

	*budget = workload->budget;
	if (budget->limit_pages != U64_MAX)
		budget->limit_pages -= min(budget->limit_pages, pages);
	budget->min_pages -= min(budget->min_pages, pages);
}

static bool is_same_budget(const struct hl_budget *a, const struct hl_budget *b)
{
	return a->limit_pages == b->limit_pages && a->min_pages == b->min_pages &&
	       a->priority == b->priority && a->sizes_itself == b->sizes_itself;
}

/* The common account walks all page cache, whoever has it. */
static u64 cache_pages_of(u32 id)
{
	struct hl_machine *machine;
	u64 pages = 0;

	hl_for_each_machine(machine) {
		struct hl_account *account = machine->worker.accounts[id];

		if (id == HL_COMMON_ACCOUNT)
			pages += machine->cache.pages;
		else if (account)
			pages += hl_engine_account(account)->cache.pages[HL_FAST] +
				 hl_engine_account(account)->cache.pages[HL_SLOW];
	}
	return pages;
}

/* A workload that there is no memory for is left alone until the next refresh. */
static void refresh_account(struct hl_worker *worker, u32 id, const struct hl_workload *workload)
{
	struct hl_account *account = worker->accounts[id];
	struct hl_engine_account *ours;
	u64 pages;

	if (account && (!workload || hl_engine_account(account)->serial != workload->serial)) {
		stop_account(worker, id);
		hl_hint_group_forget(&hl_workload_hint_groups[id]);
		account = NULL;
	}
	if (!workload)
		return;
	ours = account ? hl_engine_account(account) :
			 kvzalloc(sizeof(*ours), GFP_KERNEL | __GFP_NOWARN | __GFP_NORETRY);
	if (!ours)
		return;
	set_budget(ours, id, workload);
	pages = hl_members[id].resident_pages + cache_pages_of(id);
	ours->has_cache = id == HL_COMMON_ACCOUNT || workload->cgroup;
	ours->account.by_user = workload->by_user;
	ours->account.cpu_ns = hl_members[id].cpu_ns;
	if (!account) {
		ours->serial = workload->serial;
		ours->account.resident_pages = pages;
		hl_account_start(worker, &ours->account, id);
	} else if (!is_same_budget(&ours->budget, &workload->budget)) {
		hl_account_restart(worker, account);
	}
	ours->budget = workload->budget;
	hl_account_note_size(worker, &ours->account, pages);
}

static void refresh_machine(struct hl_machine *machine)
{
	static const struct hl_workload common = {
		.budget = { .limit_pages = U64_MAX, .priority = HOTLIFT_DEFAULT_PRIORITY }
	};
	const struct hl_tunables *tunables = machine->tunables;
	struct hl_worker *worker = &machine->worker;
	u64 free_pages, wanted_pages;
	u32 id;

	worker->fast_pages = hl_pair_sum_fast(machine->pair, hl_node_total_pages);
	free_pages = hl_pair_sum_fast(machine->pair, hl_node_free_pages);
	worker->utilisation_percent =
		100 - min(free_pages * 100 / (worker->fast_pages + 1), 100ULL);
	machine->cache.manage_all = tunables->manage == HL_MANAGE_ALL;
	hl_cache_choose_nodes(&machine->cache,
			      tunables->page_cache &&
				      (machine->cache.manage_all || hl_workloads_name_cgroups()));
	for (id = 0; id < HL_ACCOUNTS; id++)
		refresh_account(worker, id, id == HL_COMMON_ACCOUNT ? &common : hl_workload_at(id));
	wanted_pages = hl_directories_take_wanted(worker->pair);
	/* Hints, too, only get what is free above the reserve. */
	if (wanted_pages && worker->accounts[HL_COMMON_ACCOUNT])
		hl_worker_lend(worker, wanted_pages + max_t(s64, -worker->ops->room(worker), 0));
}

/* While no worker takes a step. */
void hl_machines_refresh(bool reconfigure)
{
	const struct hl_tunables before = hl_machines.tunables;
	struct hl_machine *machine;

	hl_tunables_get(&hl_machines.tunables);
	reconfigure |= memcmp(&before, &hl_machines.tunables, sizeof(before));
	reconfigure |= hl_topology_follow_nodes();
	reconfigure |= add_machines();
	/* Short of memory, new frames wait for the next refresh. */
	hl_frames_cover_nodes();
	if (reconfigure && !hl_machines.tunables.shadows)
		hl_shadow_release_all();

	mutex_lock(&hl_workloads_lock);
	hl_workloads_reap();
	hl_spaces_refresh(&hl_machines.tunables);
	hl_for_each_machine(machine) {
		if (reconfigure)
			configure(machine);
		refresh_machine(machine);
	}
	mutex_unlock(&hl_workloads_lock);
}

int hl_machines_init(void)
{
	hl_machines.workers =
		kcalloc(hl_topology.most_pairs, sizeof(*hl_machines.workers), GFP_KERNEL);
	return hl_machines.workers ? 0 : -ENOMEM;
}

void hl_machines_uninit(void)
{
	struct hl_machine *machine;
	u32 id;

	while (hl_machines.count) {
		machine = hl_machine_at(hl_machines.count - 1);
		for (id = 0; id < HL_ACCOUNTS; id++)
			stop_account(&machine->worker, id);
		hl_machine_destroy(machine);
		hl_machines.count--;
	}
	kfree(hl_machines.workers);
	hl_spaces_uninit();
	hl_frames_uninit();
}
