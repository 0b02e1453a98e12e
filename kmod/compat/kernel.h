/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_COMPAT_KERNEL_H
#define _HOTLIFT_COMPAT_KERNEL_H

/* One spelling for what kernels spell differently, outside page tables and folios. */
#include <linux/hrtimer.h>
#include <linux/sched/isolation.h>
#include <linux/shrinker.h>
#include <linux/slab.h>
#include <linux/workqueue.h>

#include "imports.h"

#if HL_HAVE_DEFAULT_WORKQUEUE
#define hl_unbound_wq system_dfl_wq
#else
#define hl_unbound_wq system_unbound_wq
#endif

static inline void hl_hrtimer_setup(struct hrtimer *timer,
				    enum hrtimer_restart (*function)(struct hrtimer *),
				    enum hrtimer_mode mode)
{
#if HL_HAVE_HRTIMER_SETUP
	hrtimer_setup(timer, function, CLOCK_MONOTONIC, mode);
#else
	hrtimer_init(timer, CLOCK_MONOTONIC, mode);
	timer->function = function;
#endif
}

/* By isolcpus=, nohz_full= or an isolated cpuset partition. */
static inline bool hl_cpu_is_isolated(int cpu)
{
	bool isolated;

	/* Newer kernels replace the mask when a partition changes. */
	rcu_read_lock();
	isolated = !housekeeping_cpu(cpu, HK_TYPE_DOMAIN) || !housekeeping_cpu(cpu, HK_TYPE_TICK);
	rcu_read_unlock();
#if HL_HAVE_CPUSET_ISOLATION
	isolated |= hl_kernel(cpuset_cpu_is_isolated)(cpu);
#endif
	return isolated;
}

static inline bool hl_any_cpu_is_isolated(void)
{
	int cpu;

	for_each_online_cpu(cpu)
		if (hl_cpu_is_isolated(cpu))
			return true;
	return false;
}

/* Whether @task, whose address space is @mm, lets its own user look into it. Under RCU. */
static inline bool hl_task_is_dumpable(struct task_struct *task, struct mm_struct *mm)
{
#if HL_HAVE_TASK_DUMPABLE
	return hl_kernel(task_exec_state_get_dumpable)(task) == TASK_DUMPABLE_OWNER;
#else
	return get_dumpable(mm) == SUID_DUMP_USER;
#endif
}

static inline void hl_account_reclaimed(unsigned long pages)
{
#if HL_HAVE_RECLAIM_ACCOUNT
	mm_account_reclaimed_pages(pages);
#else
	if (current->reclaim_state)
		current->reclaim_state->reclaimed_slab += pages;
#endif
}

#if HL_HAVE_SHRINKER_ALLOC

static inline struct shrinker *hl_shrinker_create(const struct shrinker *model, const char *name)
{
	struct shrinker *shrinker = shrinker_alloc(model->flags, "%s", name);

	if (!shrinker)
		return NULL;
	shrinker->count_objects = model->count_objects;
	shrinker->scan_objects = model->scan_objects;
	shrinker->seeks = model->seeks;
	shrinker->batch = model->batch;
	shrinker_register(shrinker);
	return shrinker;
}

static inline void hl_shrinker_destroy(struct shrinker *shrinker)
{
	shrinker_free(shrinker);
}

#else

static inline struct shrinker *hl_shrinker_create(const struct shrinker *model, const char *name)
{
	struct shrinker *shrinker = kmemdup(model, sizeof(*model), GFP_KERNEL);

	if (shrinker && register_shrinker(shrinker, "%s", name)) {
		kfree(shrinker);
		return NULL;
	}
	return shrinker;
}

static inline void hl_shrinker_destroy(struct shrinker *shrinker)
{
	unregister_shrinker(shrinker);
	kfree(shrinker);
}

#endif

#endif /* _HOTLIFT_COMPAT_KERNEL_H */
