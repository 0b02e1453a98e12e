// SPDX-License-Identifier: GPL-2.0
/*
 * Empties other CPUs' LRU batches, whose folios cannot move. lru_add_drain_all() would
 * interrupt isolated CPUs, and wait without end for one that a real-time task hogs.
 */
#include <linux/percpu.h>
#include <linux/wait.h>

#include "compat/kernel.h"
#include "drain.h"

#define LONGEST_WAIT (HZ / 2)
/* The scanner tries a page that would not move again after about this long. */
#define SHORTEST_GAP (10 * HZ)

struct drain {
	struct work_struct work;
	unsigned long queued_at;
	bool pending;
};

static DEFINE_PER_CPU(struct drain, drains);
static DECLARE_WAIT_QUEUE_HEAD(drained);

static void drain_this_cpu(struct work_struct *work)
{
	hl_kernel(lru_add_drain)();
	WRITE_ONCE(container_of(work, struct drain, work)->pending, false);
	wake_up_all(&drained);
}

/* Work for a CPU that has just gone offline runs on another, which does no harm. */
static void queue_drains(void)
{
	int cpu;

	for_each_online_cpu(cpu) {
		struct drain *drain = per_cpu_ptr(&drains, cpu);

		if (hl_cpu_is_isolated(cpu) || work_pending(&drain->work))
			continue;
		WRITE_ONCE(drain->queued_at, jiffies);
		WRITE_ONCE(drain->pending, true);
		queue_work_on(cpu, system_highpri_wq, &drain->work);
	}
}

/* For a worker, which comes back to its pages anyway. */
void hl_drain_soon(void)
{
	static unsigned long last = INITIAL_JIFFIES - SHORTEST_GAP;

	if (jiffies - last < SHORTEST_GAP)
		return;
	last = jiffies;
	queue_drains();
}

/* A CPU that does not answer is waited for once, not by each caller. */
void hl_drain_and_wait(void)
{
	int cpu;

	queue_drains();
	for_each_online_cpu(cpu) {
		struct drain *drain = per_cpu_ptr(&drains, cpu);
		long left = READ_ONCE(drain->queued_at) + LONGEST_WAIT - jiffies;

		if (left > 0)
			wait_event_timeout(drained, !READ_ONCE(drain->pending), left);
	}
}

void hl_drain_init(void)
{
	int cpu;

	for_each_possible_cpu(cpu)
		INIT_WORK(&per_cpu_ptr(&drains, cpu)->work, drain_this_cpu);
}

void hl_drain_uninit(void)
{
	int cpu;

	for_each_possible_cpu(cpu)
		cancel_work_sync(&per_cpu_ptr(&drains, cpu)->work);
}
