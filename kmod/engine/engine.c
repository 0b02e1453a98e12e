// SPDX-License-Identifier: GPL-2.0
/*
 * The one thread that scans, decides and moves. It runs slots back to back while
 * it is searching. Once placement has settled it runs them seldom, and between
 * them watches a small sample for a change.
 */
#include <linux/freezer.h>
#include <linux/kthread.h>
#include <linux/random.h>
#include <linux/slab.h>

#include "account.h"
#include "channel.h"
#include "engine.h"
#include "hints/hints.h"
#include "host/space.h"
#include "host/stats.h"
#include "lookout.h"
#include "mm/frames.h"
#include "mm/shadow.h"
#include "oom_relief.h"
#include "slot.h"
#include "survey.h"
#include "tiering.h"

#define SHORTEST_SETTLED_GAP_NS (2ULL * NSEC_PER_SEC)
#define UNSTICK_NS (10ULL * NSEC_PER_SEC)
#define RELIEF_PAUSE_NS NSEC_PER_SEC
#define FULL_SLOT_PERIOD 8
#define STALLED_SLOTS 4
/* Of the settled budget. Slots get the rest. */
#define WATCH_PERCENT 66

struct recent_costs {
	u64 ns[3];
	u32 count;
};

struct engine {
	struct task_struct *thread;
	u64 started_ns;
	struct hl_tunables tunables;
	int changes_seen; /* by the search */
	int changes_heeded; /* by the moves */
	struct hl_pace pace;
	struct hl_backoff backoff;

	struct hl_footprint footprint;
	struct hl_growth growth;
	bool needs_full_slot;
	bool idle; /* the latest slot found nothing worth moving */
	u32 fruitless_slots; /* in a row, since the filling ended */
	u64 unstick_at_ns;
	struct recent_costs slot_costs;
	u64 next_slot_ns; /* when settled */

	struct hl_signature latest; /* of the latest slot */
	struct recent_costs watch_costs;
	struct hl_lookout lookout;

	struct hl_scan scan;
};

static struct engine *engine;

/* Counts changes of tunables and workloads. The lock is held around each batch of moves. */
static atomic_t changes;
static DEFINE_MUTEX(moves_lock);
static DECLARE_WAIT_QUEUE_HEAD(change_queue);

/* On return, no page moves by the old settings any more. */
void hl_engine_notify(void)
{
	hl_hints_notify();
	atomic_inc(&changes);
	wake_up(&change_queue);
	if (!mutex_lock_killable(&moves_lock))
		mutex_unlock(&moves_lock);
}

static bool settings_changed(void)
{
	return atomic_read(&changes) != engine->changes_seen;
}

static void read_tunables(void)
{
	const struct hl_tunables before = engine->tunables;
	struct hl_tunables *tunables = &engine->tunables;

	hl_tunables_get(tunables);
	hl_tierings_configure(tunables, tunables->threshold != before.threshold ||
						tunables->policy != before.policy);
	engine->pace.budget_permille = tunables->scan_budget_permille;
	engine->scan.overrides_policy = tunables->mempolicy == HL_MEMPOLICY_OVERRIDE;
	engine->scan.dry_run = tunables->dry_run;
	if (!tunables->shadows)
		hl_shadow_release_all();
}

/*
 * A change in mid-slot does not void the plan, or frequent enrolments would stop
 * all moves. But the moves that are left heed it.
 *
 * Return: false if no more is to be moved in this slot.
 */
bool hl_engine_begin_moves(void)
{
	if (kthread_should_stop())
		return false;
	mutex_lock(&moves_lock);
	if (engine->changes_heeded != atomic_read(&changes)) {
		engine->changes_heeded = atomic_read(&changes);
		read_tunables();
		hl_spaces_refresh(&engine->tunables, &engine->footprint);
	}
	return true;
}

void hl_engine_end_moves(void)
{
	mutex_unlock(&moves_lock);
}

static void shorten_exposures(void)
{
	struct hl_account *account;

	hl_for_each_account(account)
		hl_exposure_restart(&account->exposure);
}

static void restart_search(void)
{
	hl_backoff_reset(&engine->backoff);
	shorten_exposures();
	engine->needs_full_slot = true;
	engine->idle = false;
	engine->fruitless_slots = 0;
}

static void raise_alarm(void)
{
	hl_backoff_alarm(&engine->backoff);
	engine->fruitless_slots = 0;
	engine->needs_full_slot = true;
	if (!engine->backoff.settled)
		shorten_exposures();
}

static void follow_settings(void)
{
	if (!settings_changed())
		return;
	engine->changes_seen = atomic_read(&changes);
	read_tunables();
	engine->unstick_at_ns = 0;
	restart_search();
}

static void follow_nodes(void)
{
	if (!hl_topology_follow_nodes())
		return;
	hl_tierings_configure(&engine->tunables, true);
	engine->unstick_at_ns = 0;
	restart_search();
}

/* Return: whether memory ran out. Whoever needs it then gets a head start on promotion. */
static bool relieve_pressure(void)
{
	if (!hl_relief_give(&engine->tunables))
		return false;
	raise_alarm();
	hl_sleep_until(ktime_get_ns() + RELIEF_PAUSE_NS);
	return true;
}

static void follow_processes(void)
{
	enum hl_growth_news news;

	hl_spaces_refresh(&engine->tunables, &engine->footprint);
	news = hl_growth_follow(&engine->growth, &engine->footprint);
	if (news == HL_NEW_WORKLOAD)
		restart_search();
	else if (news == HL_DOUBLED)
		hl_backoff_check(&engine->backoff);
	else if (news == HL_STIRRING && engine->backoff.settled)
		raise_alarm();
	engine->needs_full_slot |= hl_growth_needs_recount(&engine->growth, &engine->footprint);
}

/* The median of three: one slow TLB flush must not put the next look off for long. */
static u64 typical_cost(struct recent_costs *costs, u64 latest_ns)
{
	const u64 *ns = costs->ns;

	costs->ns[costs->count++ % ARRAY_SIZE(costs->ns)] = latest_ns;
	return clamp(ns[0], min(ns[1], ns[2]), max(ns[1], ns[2]));
}

/* How long to rest after @cost_ns of work that may take @percent of the settled budget. */
static u64 settled_gap_ns(u64 cost_ns, u32 percent)
{
	u32 permille = min(engine->tunables.settled_budget_permille,
			   engine->tunables.scan_budget_permille);

	return cost_ns * 1000 / permille * 100 / percent;
}

/* A slot counts a page once however many map it, and a watch counts each mapping. */
static bool is_mostly_shared(const struct hl_slot *slot)
{
	return engine->footprint.pages > slot->known_pages * 3 / 2;
}

static void learn_from(struct hl_slot *slot, u64 cost_ns)
{
	u64 gap_ns =
		settled_gap_ns(typical_cost(&engine->slot_costs, cost_ns), 100 - WATCH_PERCENT);
	bool filling = engine->growth.phase == HL_FILLING;

	if (slot->outcome == HL_CALM &&
	    (filling || hl_signature_differs(&engine->latest, &slot->signature)))
		slot->outcome = HL_UNSURE;
	engine->latest = slot->signature;
	engine->needs_full_slot = slot->outcome >= HL_EXPECTANT;
	engine->idle = !slot->promising && !filling;
	if (slot->outcome == HL_FRUITFUL || filling)
		engine->fruitless_slots = 0;
	else
		engine->fruitless_slots++;
	engine->lookout.outdated |= slot->outcome == HL_FRUITFUL;
	hl_backoff_slot(&engine->backoff, slot->outcome);
	pr_debug("slot: outcome %d, %llu us scanning, %llu us moving, credit %u%s\n", slot->outcome,
		 cost_ns / NSEC_PER_USEC, slot->moving_ns / NSEC_PER_USEC, engine->backoff.credit,
		 engine->backoff.settled ? ", settled" : "");
	if (!engine->backoff.settled)
		return;
	engine->next_slot_ns = ktime_get_ns() + max(gap_ns, SHORTEST_SETTLED_GAP_NS);
	hl_lookout_post(&engine->lookout, &engine->latest, is_mostly_shared(slot));
}

static void run_slot(void)
{
	u64 start_ns = ktime_get_ns(), start_cpu_ns = hl_cpu_time_ns();
	struct hl_slot slot = {
		.tunables = &engine->tunables,
		.scan = &engine->scan,
		.pace = &engine->pace,
		.full = engine->needs_full_slot ||
			hl_stats.scan[HOTLIFT_SCAN_A_SLOTS] % FULL_SLOT_PERIOD == 0,
		.searching = !engine->backoff.settled,
		.unstick = start_ns >= engine->unstick_at_ns,
		.growth = &engine->growth,
		.idle_before = engine->idle,
		.stalled = engine->fruitless_slots >= STALLED_SLOTS,
	};

	hl_accounts_sync();
	if (hl_frames_cover_nodes() || !hl_slot_run(&slot)) {
		hl_sleep_until(start_ns + NSEC_PER_SEC);
		return;
	}
	if (slot.unstick)
		engine->unstick_at_ns = start_ns + UNSTICK_NS;
	learn_from(&slot, hl_cpu_time_ns() - start_cpu_ns - slot.moving_ns);
	/* A sweep must not keep step with the slots, or the same pages would always look hot. */
	if (!engine->backoff.settled && slot.outcome != HL_FRUITFUL)
		hl_sleep_until(ktime_get_ns() +
			       mul_u64_u32_shr(ktime_get_ns() - start_ns, get_random_u32(), 34));
}

/* Whether the last moves for the old pattern paid says nothing of the new one. */
static void forget_waste(void)
{
	struct hl_account *account;
	struct hl_tiering *tiering;

	hl_for_each_tiering(tiering) {
		hl_threshold_forget(&tiering->threshold);
		tiering->moves_outdated = true;
	}
	hl_for_each_account(account)
		account->misled = false;
}

/* @start_cpu_ns is from before the processes were listed, which is part of the cost. */
static void watch(u64 start_cpu_ns)
{
	struct hl_lookout *lookout = &engine->lookout;
	u64 cost_ns;

	if (hl_lookout_sees_change(lookout, &engine->scan, &engine->pace,
				   engine->footprint.pages)) {
		forget_waste();
		raise_alarm();
	}
	if (hl_called_away())
		return;
	cost_ns = typical_cost(&engine->watch_costs, hl_cpu_time_ns() - start_cpu_ns);
	hl_lookout_rest(lookout, settled_gap_ns(cost_ns, WATCH_PERCENT), engine->footprint.pages);
}

static void rest(void)
{
	s64 rest_ns = min(engine->next_slot_ns, engine->lookout.next_ns) - ktime_get_ns();

	if (rest_ns > 0)
		wait_event_freezable_timeout(change_queue, settings_changed() || hl_called_away(),
					     nsecs_to_jiffies(rest_ns) + 1);
}

static int run(void *unused)
{
	set_freezable();
	while (!kthread_should_stop()) {
		u64 start_cpu_ns = hl_cpu_time_ns();

		follow_settings();
		follow_nodes();
		follow_processes();
		if (relieve_pressure())
			continue;
		WRITE_ONCE(hl_stats.scan[HOTLIFT_SCAN_A_SETTLED], engine->backoff.settled);
		if (!engine->backoff.settled) {
			run_slot();
		} else if (ktime_get_ns() >= engine->next_slot_ns) {
			hl_backoff_earn(&engine->backoff);
			hl_growth_fade(&engine->growth, &engine->footprint);
			run_slot();
		} else {
			watch(start_cpu_ns);
		}
		WRITE_ONCE(hl_stats.scan[HOTLIFT_SCAN_A_SETTLED], engine->backoff.settled);
		WRITE_ONCE(hl_stats.scan[HOTLIFT_SCAN_A_CPU_NS],
			   hl_cpu_time_ns() - hl_stats.moves[HOTLIFT_MOVES_A_CPU_NS]);
		if (engine->backoff.settled)
			rest();
	}
	return 0;
}

u64 hl_engine_uptime_ns(void)
{
	return ktime_get_ns() - engine->started_ns;
}

static int launch(void)
{
	engine->started_ns = ktime_get_ns();
	hl_lookout_init(&engine->lookout);
	read_tunables();
	restart_search();
	engine->thread = kthread_run(run, NULL, "hotlift");
	if (IS_ERR(engine->thread))
		return PTR_ERR(engine->thread);
	hl_relief_init(engine->thread);
	return 0;
}

int hl_engine_start(void)
{
	int err;

	engine = kvzalloc(sizeof(*engine), GFP_KERNEL);
	if (!engine)
		return -ENOMEM;
	err = hl_accounts_init();
	if (err)
		goto free_engine;
	err = hl_tierings_init();
	if (err)
		goto uninit_accounts;
	err = hl_channel_init();
	if (err)
		goto uninit_tierings;
	err = launch();
	if (!err)
		return 0;

	hl_channel_uninit();
uninit_tierings:
	hl_tierings_uninit();
uninit_accounts:
	hl_accounts_uninit();
free_engine:
	kvfree(engine);
	return err;
}

/* The thread stops only between batches, so no page is left half moved. */
void hl_engine_stop(void)
{
	hl_relief_uninit();
	kthread_stop(engine->thread);
	hl_survey_uninit();
	hl_spaces_uninit();
	hl_frames_uninit();
	hl_channel_uninit();
	hl_tierings_uninit();
	hl_accounts_uninit();
	kvfree(engine);
}
