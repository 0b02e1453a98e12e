// SPDX-License-Identifier: GPL-2.0
/* When shadows are freed: once their pages are, and whenever the kernel wants their frames. */
#include <linux/memory.h>
#include <linux/oom.h>

#include "compat/kernel.h"
#include "shadow.h"

/* Every shadow is checked this often, unless that takes longer than is allowed each second. */
#define CHECK_CYCLE_S 3
#define CHECKING_NS (20 * NSEC_PER_MSEC)
#define CHECKS_PER_STEP 1024
/* Without a find, more than this many checks a second are not worth their cache misses. */
#define MAX_FRUITLESS_CHECKS 65536

static struct shrinker *shrinker;

/* Nothing tells a module that a page was freed, so we look. */
static void check_shadows(struct work_struct *work)
{
	long due = min_t(long, hl_shadow_count() / CHECK_CYCLE_S, MAX_FRUITLESS_CHECKS);
	u64 deadline_ns = ktime_get_ns() + CHECKING_NS;
	static unsigned long cursor;
	bool found;

	/* Pages are freed in ranges, so where there is one orphan the next step has more. */
	do {
		found = hl_shadow_release_orphans(&cursor, CHECKS_PER_STEP);
		due -= CHECKS_PER_STEP;
	} while ((found || due > 0) && ktime_get_ns() < deadline_ns);
	queue_delayed_work(hl_unbound_wq, to_delayed_work(work), HZ);
}

static DECLARE_DELAYED_WORK(check_work, check_shadows);

static unsigned long count_for_reclaim(struct shrinker *unused, struct shrink_control *control)
{
	return hl_shadow_pages(control->nid) ?: SHRINK_EMPTY;
}

static unsigned long scan_for_reclaim(struct shrinker *unused, struct shrink_control *control)
{
	unsigned long freed = hl_shadow_release_oldest(control->nid, control->nr_to_scan);

	hl_account_reclaimed(freed);
	control->nr_scanned = max(freed, control->nr_to_scan);
	return freed ?: SHRINK_STOP;
}

/* With no seeks, the lightest reclaim already asks for half of them. */
static const struct shrinker shrinker_model = {
	.count_objects = count_for_reclaim,
	.scan_objects = scan_for_reclaim,
	.seeks = 0,
	.flags = SHRINKER_NUMA_AWARE,
};

static int before_oom_kill(struct notifier_block *unused, unsigned long action, void *freed)
{
	*(unsigned long *)freed += hl_shadow_release_all();
	return NOTIFY_OK;
}

static struct notifier_block oom_notifier = { .notifier_call = before_oom_kill };

static int on_memory_hotplug(struct notifier_block *unused, unsigned long action, void *arg)
{
	const struct memory_notify *range = arg;

	if (action != MEM_GOING_OFFLINE && action != MEM_OFFLINE && action != MEM_CANCEL_OFFLINE)
		return NOTIFY_DONE;
	/* Blocks go offline one at a time, and a cancellation can come unannounced. */
	hl_shadow_refuse_new(action == MEM_GOING_OFFLINE);
	if (action == MEM_GOING_OFFLINE)
		hl_shadow_release_oldest(pfn_to_nid(range->start_pfn), ULONG_MAX);
	return NOTIFY_OK;
}

static struct notifier_block hotplug_notifier = { .notifier_call = on_memory_hotplug };

int hl_shadow_reclaim_init(void)
{
	int err;

	shrinker = hl_shrinker_create(&shrinker_model, "hotlift-shadows");
	if (!shrinker)
		return -ENOMEM;
	err = register_oom_notifier(&oom_notifier);
	if (err)
		goto destroy_shrinker;
	err = register_memory_notifier(&hotplug_notifier);
	if (err)
		goto unregister_oom;
	queue_delayed_work(hl_unbound_wq, &check_work, HZ);
	return 0;

unregister_oom:
	unregister_oom_notifier(&oom_notifier);
destroy_shrinker:
	hl_shrinker_destroy(shrinker);
	return err;
}

/* The engine has stopped, so no shadow is being made. */
void hl_shadow_reclaim_uninit(void)
{
	cancel_delayed_work_sync(&check_work);
	hl_shadow_release_all();
	unregister_memory_notifier(&hotplug_notifier);
	unregister_oom_notifier(&oom_notifier);
	hl_shrinker_destroy(shrinker);
}
