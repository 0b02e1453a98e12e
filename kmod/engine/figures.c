// SPDX-License-Identifier: GPL-2.0
/* Copies what the workers know to where status, and the directories of hints, can read it. */
#include <linux/slab.h>

#include "figures.h"
#include "hints/directory.h"
#include "host/stats.h"
#include "machines.h"
#include "mm/frames.h"
#include "mm/shadow.h"
#include "policy/worker.h"

static u64 (*pair_figures)[__HOTLIFT_PAIR_A_COUNT]; /* like struct hl_stats */
static struct hl_forecast forecast, draft;
static DEFINE_SPINLOCK(forecast_lock);

/* Return: the figures, indexed by their netlink attributes. */
const u64 *hl_figures_of_pair(u32 pair)
{
	return pair_figures[pair];
}

void hl_figures_get_forecast(struct hl_forecast *copy)
{
	spin_lock(&forecast_lock);
	*copy = forecast;
	spin_unlock(&forecast_lock);
}

/* Each account has a threshold of its own. The pair shows that of the one with most pages. */
static void publish_pair(struct hl_worker *worker)
{
	const struct hl_costs *costs = &worker->settings.costs;
	u64 values[__HOTLIFT_PAIR_A_COUNT] = {
		[HOTLIFT_PAIR_A_THRESHOLD] = worker->settings.level,
		[HOTLIFT_PAIR_A_UTILISATION_PERCENT] = worker->utilisation_percent,
		[HOTLIFT_PAIR_A_WRITE_WEIGHT_PERCENT] =
			costs->slow_write_ns * 100 / costs->slow_read_ns,
	};
	u64 most_pages = 0, fast_pages = 0, fast_rate = 0;
	struct hl_account *account;
	u32 i;

	hl_for_each_account(worker, account) {
		const struct hl_totals *totals = &account->census.totals;

		if (account->resident_pages > most_pages) {
			most_pages = account->resident_pages;
			values[HOTLIFT_PAIR_A_THRESHOLD] = account->threshold.level;
		}
		values[HOTLIFT_PAIR_A_CLEAN_PAGES] += totals->list_pages[HL_CLEAN_LIST];
		values[HOTLIFT_PAIR_A_DIRTY_PAGES] += totals->list_pages[HL_DIRTY_LIST];
		values[HOTLIFT_PAIR_A_VICTIM_PAGES] += totals->list_pages[HL_VICTIM_LIST];
		values[HOTLIFT_PAIR_A_BENEFIT_NS] += account->threshold.benefit_ns;
		fast_pages += hl_totals_all_pages(totals, HL_FAST);
		fast_rate += totals->rate[HL_FAST];
		hl_stat_add(&hl_stats.moves[HOTLIFT_MOVES_A_RESCUED_PAGES],
			    account->census.rescued_pages);
		account->census.rescued_pages = 0;
	}
	values[HOTLIFT_PAIR_A_HOTNESS] = fast_rate / (fast_pages + 1) * 1000 / HL_RATE_ONE;
	for (i = 0; i < ARRAY_SIZE(values); i++)
		WRITE_ONCE(pair_figures[worker->pair][i], values[i]);
}

/* Hints add their moves to the same counts. */
static void publish_workload(u32 id, struct hl_workload *workload)
{
	struct hl_hint_group *group = &hl_workload_hint_groups[id];
	u64 fast_pages = 0, warm_pages = 0, sized_limit_pages = 0;
	struct hl_usage usage = {};
	struct hl_machine *machine;
	long gained = LONG_MAX;
	int tier;

	hl_for_each_machine(machine) {
		struct hl_account *account = machine->worker.accounts[id];

		if (!account || hl_engine_account(account)->serial != workload->serial)
			return;
		for (tier = 0; tier < HL_TIERS; tier++) {
			usage.pages[tier] += hl_totals_all_pages(&account->census.totals, tier);
			usage.accesses[tier] += account->census.totals.rate[tier] / HL_RATE_ONE;
			account->moved_pages[tier] +=
				atomic_long_xchg(&group->moved_pages[tier], 0);
			usage.moved_pages[tier] += account->moved_pages[tier];
		}
		fast_pages += hl_totals_pages(&account->census.totals, HL_FAST);
		warm_pages += account->census.totals.warm_pages;
		sized_limit_pages += account->sizing ? account->limit_pages : 0;
		gained = min(gained, hl_engine_account(account)->gained_by_hints[1]);
	}
	workload->usage = usage;
	workload->sized_limit_pages = sized_limit_pages;
	WRITE_ONCE(group->gained_before_scan, gained == LONG_MAX ? 0 : gained);
	WRITE_ONCE(group->scanned_fast_pages, fast_pages);
	WRITE_ONCE(group->scanned_hot_pages, warm_pages);
}

static void publish_forecast(void)
{
	const struct hl_account *account;
	struct hl_machine *machine;
	int tier;

	memset(&draft, 0, sizeof(draft));
	hl_for_each_machine(machine) {
		const struct hl_sorting *sorting = &machine->worker.sorting;

		if (sorting->rank == HL_POOL_RANK && sorting->pages) {
			draft.would_move_pages[HL_FAST] += sorting->pages;
			draft.would_move_pages[HL_SLOW] += sorting->victim_pages;
		}
		hl_for_each_account(&machine->worker, account) {
			hl_curve_add_census(&draft.curve, &account->census);
			for (tier = 0; tier < HL_TIERS; tier++)
				draft.would_move_pages[tier] += account->plan.pages[tier];
		}
	}
	spin_lock(&forecast_lock);
	forecast = draft;
	spin_unlock(&forecast_lock);
}

/* A time slot of status is a round in which every account ends a pass. */
static void count_slot(void)
{
	struct hl_machine *machine;
	struct hl_account *account;

	hl_for_each_machine(machine)
		hl_for_each_account(&machine->worker, account)
			if (account->pass.number <= hl_engine_account(account)->slot_pass)
				return;
	hl_for_each_machine(machine)
		hl_for_each_account(&machine->worker, account)
			hl_engine_account(account)->slot_pass = account->pass.number;
	hl_stat_add(&hl_stats.scan[HOTLIFT_SCAN_A_SLOTS], 1);
}

static void publish_cache(enum hl_tier tier, enum hotlift_scan_attr figure)
{
	struct hl_machine *machine;
	struct hl_account *account;
	u64 pages = 0;

	hl_for_each_machine(machine)
		hl_for_each_account(&machine->worker, account)
			pages += hl_engine_account(account)->cache.pages[tier];
	WRITE_ONCE(hl_stats.scan[figure], pages * PAGE_SIZE);
}

static void publish_scan(void)
{
	u64 bytes = hl_frames_bytes() + hl_allowances_metadata_bytes() +
		    hl_shadow_index_bytes(hl_topology_fast_pages());
	u64 pages, mempolicy_pages = 0, exposure_ns = 0;
	struct hl_directory_totals hinted;
	const struct hl_account *account;
	struct hl_machine *machine;
	struct hl_space *space;
	bool settled = true;

	hl_directories_totals(&hinted);
	pages = hinted.pages[HL_FAST] + hinted.pages[HL_SLOW];
	hl_for_each_machine(machine) {
		settled &= hl_worker_is_settled(&machine->worker);
		bytes += sizeof(*machine) + hl_cache_metadata_bytes(&machine->cache);
		hl_for_each_account(&machine->worker, account) {
			pages += hl_totals_all_pages(&account->census.totals, HL_FAST) +
				 hl_totals_all_pages(&account->census.totals, HL_SLOW);
			bytes += sizeof(struct hl_engine_account) +
				 account->queue.capacity * sizeof(u64);
			exposure_ns = exposure_ns ?:
						    account->exposure.ns[HL_BASE][HL_READ(HL_LATE)];
		}
		hl_for_each_space(space)
			if (space->managed && !space->isolated)
				mempolicy_pages +=
					space->parts[machine->worker.pair].mempolicy_pages;
	}
	hl_for_each_space(space)
		bytes += struct_size(space, parts, hl_topology.most_pairs);
	WRITE_ONCE(hl_stats.scan[HOTLIFT_SCAN_A_MANAGED_BYTES], pages * PAGE_SIZE);
	WRITE_ONCE(hl_stats.scan[HOTLIFT_SCAN_A_METADATA_BYTES], bytes);
	WRITE_ONCE(hl_stats.scan[HOTLIFT_SCAN_A_EXPOSURE_US], exposure_ns / NSEC_PER_USEC);
	WRITE_ONCE(hl_stats.scan[HOTLIFT_SCAN_A_MEMPOLICY_BYTES], mempolicy_pages * PAGE_SIZE);
	WRITE_ONCE(hl_stats.scan[HOTLIFT_SCAN_A_SETTLED], settled);
}

/* While no worker takes a step. */
void hl_figures_publish(void)
{
	struct hl_machine *machine;
	u32 id;

	hl_for_each_machine(machine)
		publish_pair(&machine->worker);
	mutex_lock(&hl_workloads_lock);
	for (id = 1; id < HL_ACCOUNTS; id++)
		if (hl_workload_at(id))
			publish_workload(id, hl_workload_at(id));
	mutex_unlock(&hl_workloads_lock);
	publish_forecast();
	publish_scan();
	publish_cache(HL_FAST, HOTLIFT_SCAN_A_CACHE_FAST_BYTES);
	publish_cache(HL_SLOW, HOTLIFT_SCAN_A_CACHE_SLOW_BYTES);
	count_slot();
}

int hl_figures_init(void)
{
	pair_figures = kcalloc(hl_topology.most_pairs, sizeof(*pair_figures), GFP_KERNEL);
	return pair_figures ? 0 : -ENOMEM;
}

void hl_figures_uninit(void)
{
	kfree(pair_figures);
}
