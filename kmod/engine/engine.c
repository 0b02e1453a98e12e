// SPDX-License-Identifier: GPL-2.0
/*
 * The threads: one for each pair of tiers, which on most hosts is a socket. Each takes the steps
 * that its worker decides on. The first also looks after what they share, while none does.
 */
#include <linux/freezer.h>
#include <linux/kthread.h>
#include <linux/slab.h>

#include "compat/kernel.h"
#include "engine.h"
#include "figures.h"
#include "hints/allowance.h"
#include "hints/hints.h"
#include "host/stats.h"
#include "machines.h"
#include "oom_relief.h"
#include "policy/worker.h"

/* Status and new processes are this far behind at least. */
#define SHORTEST_REFRESH_NS (100 * NSEC_PER_MSEC)
#define SETTLED_REFRESH_NS (400 * NSEC_PER_MSEC)
/* A process that has gone to an isolated CPU is interrupted for this long at most. */
#define LONGEST_REFRESH_NS (2ULL * NSEC_PER_SEC)
/* Whoever ran out of memory gets a head start on promotion. */
#define RELIEF_PAUSE_NS NSEC_PER_SEC

enum news {
	NEWS_WORKLOADS,
	NEWS_TUNABLES,
	NEWS_OOM
};

/* Held for reading during a step, and for writing to change anything that steps share. */
static DECLARE_RWSEM(steps_lock);
/* No step begins while there is any. */
static unsigned long news;
static DECLARE_WAIT_QUEUE_HEAD(sleepers);
static atomic_t refreshes;

/* These belong to the first thread. */
static struct task_struct **threads;
static u32 thread_count;
static u64 refresh_ns, refresh_cost_ns;

static u64 started_ns;

static void tell(enum news what)
{
	set_bit(what, &news);
	wake_up_all(&sleepers);
}

/* On return, no page moves by the old settings any more. */
static void notify(enum news what)
{
	hl_hints_notify();
	tell(what);
	if (!down_write_killable(&steps_lock))
		up_write(&steps_lock);
}

void hl_engine_notify_workloads(void)
{
	notify(NEWS_WORKLOADS);
}

/* It takes no lock, since an ordinary user could be kept off the CPU while holding it. */
void hl_engine_notify_user_limit(void)
{
	hl_allowances_outdate();
	tell(NEWS_WORKLOADS);
}

void hl_engine_notify_tunables(void)
{
	notify(NEWS_TUNABLES);
}

u64 hl_engine_uptime_ns(void)
{
	return ktime_get_ns() - started_ns;
}

static int run(void *arg);

/* A pair whose thread cannot be had just now waits for the next refresh. */
static void start_threads(void)
{
	struct task_struct *thread;

	while (thread_count < hl_machines.count) {
		thread = kthread_create(run, (void *)(unsigned long)thread_count, "hotlift/%u",
					thread_count);
		if (IS_ERR(thread))
			return;
		threads[thread_count++] = thread;
		wake_up_process(thread);
	}
}

/* Near the memory that it copies, if that node has CPUs that are not isolated. */
static void move_to_node(int nid)
{
	cpumask_var_t cpus;
	int cpu;

	if (!zalloc_cpumask_var(&cpus, GFP_KERNEL | __GFP_NOWARN | __GFP_NORETRY))
		return;
	for_each_cpu(cpu, cpumask_of_node(nid))
		if (!hl_cpu_is_isolated(cpu))
			cpumask_set_cpu(cpu, cpus);
	/* A real-time task could keep it off a single one, and every worker would wait for it. */
	if (cpumask_weight(cpus) > 1)
		set_cpus_allowed_ptr(current, cpus);
	free_cpumask_var(cpus);
}

static void count_cpu_time(void)
{
	u64 moving_ns = READ_ONCE(hl_stats.moves[HOTLIFT_MOVES_A_CPU_NS]), cpu_ns = 0;
	u64 *scanning_ns = &hl_stats.scan[HOTLIFT_SCAN_A_CPU_NS];
	u32 i;

	for (i = 0; i < thread_count; i++)
		cpu_ns += READ_ONCE(threads[i]->se.sum_exec_runtime);
	if (cpu_ns > moving_ns + *scanning_ns)
		WRITE_ONCE(*scanning_ns, cpu_ns - moving_ns);
}

static void schedule_refresh(u64 cost_ns)
{
	const struct hl_tunables *tunables = &hl_machines.tunables;
	bool settled = hl_stats.scan[HOTLIFT_SCAN_A_SETTLED];
	u32 permille = tunables->scan_budget_permille;

	if (settled)
		permille = min(permille, tunables->settled_budget_permille);
	refresh_cost_ns =
		(refresh_cost_ns * (HL_AVERAGE_SAMPLES - 1) + cost_ns) / HL_AVERAGE_SAMPLES;
	refresh_ns = ktime_get_ns() + clamp_t(u64,
					      refresh_cost_ns * HL_UPKEEP_DIVISOR * 1000 / permille,
					      settled ? SETTLED_REFRESH_NS : SHORTEST_REFRESH_NS,
					      LONGEST_REFRESH_NS);
}

static void refresh(void)
{
	u64 began_ns = current->se.sum_exec_runtime;
	unsigned long heard;

	down_write(&steps_lock);
	heard = xchg(&news, 0);
	hl_machines_refresh(heard & BIT(NEWS_TUNABLES));
	if (heard & BIT(NEWS_OOM))
		hl_oom_relief_give(RELIEF_PAUSE_NS);
	hl_figures_publish();
	atomic_inc(&refreshes);
	up_write(&steps_lock);
	wake_up_all(&sleepers);
	count_cpu_time();
	/* The scheduler brings that clock up to date at each tick, which is right on average. */
	if (!heard || !refresh_ns)
		schedule_refresh(current->se.sum_exec_runtime - began_ns);
	else
		refresh_ns = min(refresh_ns, ktime_get_ns() + SHORTEST_REFRESH_NS);
}

/* Return: when the next step is due. */
static u64 step(u32 pair)
{
	struct hl_machine *machine;
	u64 due_ns = HL_NEVER;

	down_read(&steps_lock);
	machine = hl_machine_at(pair);
	if (machine && !READ_ONCE(news))
		due_ns = hl_worker_step(&machine->worker);
	up_read(&steps_lock);
	return due_ns;
}

/* A refresh may have brought something forward, so it ends the sleep. */
static void sleep_until(u64 due_ns, int refreshes_seen, bool is_first)
{
	ktime_t due = ns_to_ktime(min_t(u64, due_ns, KTIME_MAX));
	DEFINE_WAIT(wait);

	cond_resched();
	if (due_ns > ktime_get_ns()) {
		prepare_to_wait(&sleepers, &wait, TASK_INTERRUPTIBLE);
		if (!kthread_should_stop() && !freezing(current) &&
		    atomic_read(&refreshes) == refreshes_seen && !(is_first && READ_ONCE(news)))
			schedule_hrtimeout(&due, HRTIMER_MODE_ABS);
		finish_wait(&sleepers, &wait);
	}
	try_to_freeze();
}

static int run(void *arg)
{
	u32 pair = (unsigned long)arg;
	bool placed = false;

	set_freezable();
	while (!kthread_should_stop()) {
		int refreshes_seen;
		u64 due_ns;

		if (!pair && (READ_ONCE(news) || ktime_get_ns() >= refresh_ns)) {
			refresh();
			start_threads();
		}
		if (!placed && hl_pair_count() > 1) {
			move_to_node(hl_pairs[pair].fast->nid);
			placed = true;
		}
		refreshes_seen = atomic_read(&refreshes);
		due_ns = step(pair);
		sleep_until(pair ? due_ns : min(due_ns, refresh_ns), refreshes_seen, !pair);
	}
	return 0;
}

/* Return: false for a thread of ours, which must not wait for itself. */
static bool ask_for_relief(void)
{
	if ((current->flags & PF_KTHREAD) && kthread_func(current) == run)
		return false;
	tell(NEWS_OOM);
	return true;
}

int hl_engine_start(void)
{
	struct task_struct *thread;
	int err;

	threads = kcalloc(hl_topology.most_pairs + 1, sizeof(*threads), GFP_KERNEL);
	if (!threads)
		return -ENOMEM;
	err = hl_machines_init();
	if (err)
		goto free_threads;
	err = hl_figures_init();
	if (err)
		goto uninit_machines;
	started_ns = ktime_get_ns();
	refresh();
	thread = kthread_create(run, NULL, "hotlift");
	if (IS_ERR(thread)) {
		err = PTR_ERR(thread);
		goto uninit_figures;
	}
	threads[thread_count++] = thread;
	refresh_ns = 0;
	wake_up_process(thread);
	hl_oom_relief_init(ask_for_relief);
	return 0;

uninit_figures:
	hl_figures_uninit();
uninit_machines:
	hl_machines_uninit();
free_threads:
	kfree(threads);
	return err;
}

/* A thread stops only between steps, so no page is left half moved. The first starts the others. */
void hl_engine_stop(void)
{
	u32 i;

	hl_oom_relief_uninit();
	for (i = 0; !i || i < thread_count; i++)
		kthread_stop(threads[i]);
	hl_figures_uninit();
	hl_machines_uninit();
	kfree(threads);
}
