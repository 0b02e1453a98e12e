// SPDX-License-Identifier: GPL-2.0
/* The engine thread's sleep and CPU time. */
#include <linux/freezer.h>
#include <linux/hrtimer.h>
#include <linux/kthread.h>

#include "clock.h"
#include "oom_relief.h"

/* Debts smaller than this add up before they are slept off. */
#define PACE_SLACK_NS (200 * NSEC_PER_USEC)

/* Whether the thread must drop what it is doing. */
bool hl_called_away(void)
{
	return kthread_should_stop() || hl_relief_is_wanted();
}

/* Return: false, at once, if the thread is called away. */
bool hl_sleep_until(u64 deadline_ns)
{
	ktime_t deadline = ns_to_ktime(deadline_ns);

	cond_resched();
	while (ktime_get_ns() < deadline_ns) {
		set_current_state(TASK_INTERRUPTIBLE);
		if (hl_called_away())
			break;
		if (!freezing(current))
			schedule_hrtimeout(&deadline, HRTIMER_MODE_ABS);
		__set_current_state(TASK_RUNNING);
		try_to_freeze();
	}
	__set_current_state(TASK_RUNNING);
	try_to_freeze();
	return !hl_called_away();
}

void hl_pace_charge(struct hl_pace *pace, u64 start_ns, u64 work_ns)
{
	pace->not_before_ns = max(pace->not_before_ns, start_ns - PACE_SLACK_NS) +
			      work_ns * 1000 / pace->budget_permille;
}

/* The scheduler brings this up to date at each tick and each sleep. */
u64 hl_cpu_time_ns(void)
{
	return READ_ONCE(current->se.sum_exec_runtime);
}
