// SPDX-License-Identifier: GPL-2.0
/* The module neither waits for a CPU that is taken, nor interrupts one for nothing. */
#include <sched.h>

#include "hinting.h"

#define ISOLATED_CPU 2
#define OTHER_CPU 1
#define FAIR_SERVER "/sys/kernel/debug/sched/fair_server/cpu1/runtime"
/* What the kernel sends on its own account, now and then. A slot sends at least one. */
#define STRAY_INTERRUPTS 8
#define SLOTS (2 * STRAY_INTERRUPTS)

GUEST_FIXTURE(neighbour)

static long shootdowns(int cpu)
{
	char *counts = strstr(file_read("/proc/interrupts"), "TLB:") + strlen("TLB:");

	while (cpu--)
		strtol(counts, &counts, 10);
	return atol(counts);
}

static long shootdowns_in_slots(int cpu)
{
	long before = shootdowns(cpu);

	module_await_slots(SLOTS);
	return shootdowns(cpu) - before;
}

static struct workload *start_on(int cpu)
{
	struct workload *workload = workload_start_hot(4, BACKING_ANON);

	confine_to_cpu(0, 0);
	confine_to_cpu(workload->pid, cpu);
	return workload;
}

static void load_on_first_cpu(const char *parameters)
{
	module_load(parameters);
	confine_to_cpu(module_thread(), 0);
}

GUEST_TEST(neighbour, a_process_on_an_isolated_cpu_is_left_alone_until_root_enrols_it)
{
	struct workload *workload = start_on(ISOLATED_CPU);

	workload_become_user(workload, NOBODY);
	load_on_first_cpu(EAGER);
	EXPECT_LT(shootdowns_in_slots(ISOLATED_CPU), STRAY_INTERRUPTS);
	shell_must(AS_NOBODY "hotlift add --pid %d --fast-limit 1G", workload->pid);
	EXPECT_LT(shootdowns_in_slots(ISOLATED_CPU), STRAY_INTERRUPTS);
	EXPECT_EQ(0, fast_pages(workload));
	EXPECT_GE(STATUS(SCAN, ISOLATED_BYTES), buffer_bytes(&workload->buffer));
	module_enrol(workload);
	EXPECT_TRUE(promoted(workload));
}

static long lock_all(struct buffer *unused, long argument)
{
	return mlockall(MCL_CURRENT);
}

GUEST_TEST(neighbour, locked_memory_is_counted_and_not_sampled)
{
	struct workload *workload = start_on(OTHER_CPU);

	ASSERT_EQ(0, workload_call(workload, lock_all, 0));
	load_on_first_cpu("manage=enrolled");
	module_enrol(workload);
	EXPECT_LT(shootdowns_in_slots(OTHER_CPU), STRAY_INTERRUPTS);
	EXPECT_GE(attr_number(module_workload(workload->pid), HOTLIFT_WORKLOAD_A_SLOW_BYTES),
		  buffer_bytes(&workload->buffer));
}

/* Until it is killed. The first pages of its buffer stay in its CPU's LRU batch. */
static void start_hog(struct workload *as_workload)
{
	struct buffer *buffer = map_shared(sizeof(*buffer));
	pid_t pid = fork();

	must(pid >= 0, "fork");
	if (!pid) {
		char *pages = buffer_reserve(3);

		confine_to_cpu(0, OTHER_CPU);
		node_bind_task(SLOW_NODE);
		must(!mprotect(pages, 3 * PAGE_BYTES, PROT_READ | PROT_WRITE) &&
			     !sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){ 50 }),
		     "becoming a hog");
		memset(pages, 1, 3 * PAGE_BYTES);
		node_bind_task(ANY_NODE);
		__atomic_store_n(&buffer->base, pages, __ATOMIC_RELEASE);
		for (;;)
			;
	}
	must(EVENTUALLY(__atomic_load_n(&buffer->base, __ATOMIC_ACQUIRE)), "starting the hog");
	*as_workload = (struct workload){ .pid = pid, .buffer = { buffer->base, 3 } };
}

static long map_and_unmap(struct buffer *unused, long argument)
{
	return munmap(map_shared(PAGE_BYTES), PAGE_BYTES);
}

/* The hog never yields, so whatever waits for it hangs until the test's time is up. */
GUEST_TEST(neighbour, a_real_time_hog_holds_up_no_survey_hint_or_setting)
{
	struct workload *workload = workload_start(32, BACKING_HUGE, SLOW_NODE), hog;

	confine_to_cpu(0, 0);
	confine_to_cpu(workload->pid, 0);
	workload_read_all(workload);
	load_on_first_cpu("manage=enrolled " EAGER);
	file_write("1", "/sys/devices/virtual/workqueue/cpumask");
	file_write("-1", "/proc/sys/kernel/sched_rt_runtime_us");
	file_try_write("0", FAIR_SERVER);
	/* A hog that starves ksoftirqd stalls RCU, with or without the module. */
	file_write("1", "/sys/module/rcupdate/parameters/rcu_cpu_stall_suppress");
	start_hog(&hog);

	module_enrol(&hog);
	begin(&hog, 1, all_of(&hog), 0);
	module_limit(workload, 0);
	EXPECT_TRUE(EVENTUALLY(STATUS(MOVES, HUGE_SURVEYED)));
	module_set("split", "off");
	EXPECT_TRUE(EVENTUALLY(!workload_call(workload, map_and_unmap, 0) &&
			       huge_mapped_pages(workload) >= workload->buffer.pages));
	kill(hog.pid, SIGKILL);
	waitpid(hog.pid, NULL, 0);
}

TEST_HARNESS_MAIN
