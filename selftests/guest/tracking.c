// SPDX-License-Identifier: GPL-2.0
/* Hot memory that is easy to lose sight of. */
#include <pthread.h>
#include <sys/syscall.h>

#include "support/test.h"
#include "support/vm.h"

#define BUFFER_MIB 4
#define READER "--read-slow-memory"

GUEST_FIXTURE(tracking)

/* The program that a workload turns into. It says where its buffer is, and reads it for ever. */
static _Noreturn void read_slow_memory(const char *report)
{
	struct pattern pattern;
	struct buffer buffer;
	FILE *file;

	buffer_create(&buffer, BUFFER_MIB * PAGES_PER_MIB, BACKING_ANON, SLOW_NODE);
	file = fopen(report, "w");
	must(file && fprintf(file, "base %ld\n", (long)buffer.base) > 0 && !fclose(file), report);
	pattern = reading(contiguous(0, buffer.pages));
	for (;;)
		pattern_run(&pattern, &buffer);
}

static void *read_in_thread(void *report)
{
	read_slow_memory(report);
}

static void exec_reader(const char *report)
{
	execl("/proc/self/exe", "tracking", READER, report, NULL);
}

static void *exec_in_thread(void *report)
{
	exec_reader(report);
	return NULL;
}

/* Starts a process that waits to be enrolled and scanned, and then changes as @how says. */
static pid_t start_changeling(void (*how)(const char *report), const char *report)
{
	pid_t pid = fork();

	must(pid >= 0, "fork");
	if (!pid) {
		raise(SIGSTOP);
		how(report);
		_exit(1);
	}
	must(waitpid(pid, NULL, WUNTRACED) == pid, "waitpid");
	return pid;
}

static void leave_main_thread(const char *report)
{
	pthread_t thread;

	if (!pthread_create(&thread, NULL, read_in_thread, (void *)report))
		syscall(SYS_exit, 0);
}

static void exec_from_other_thread(const char *report)
{
	pthread_t thread;

	if (!pthread_create(&thread, NULL, exec_in_thread, (void *)report))
		pause();
}

static bool is_followed_through(void (*change)(const char *report))
{
	struct workload reader = { .buffer.pages = BUFFER_MIB * PAGES_PER_MIB };
	const char *report = "/tmp/reader";
	bool followed;
	pid_t pid;

	fclose(fopen(report, "w"));
	module_load("manage=enrolled " EAGER);
	pid = start_changeling(change, report);
	shell_must("hotlift add --pid %d", pid);
	module_await_slots(2);
	kill(pid, SIGCONT);
	must(EVENTUALLY(strchr(file_read("%s", report), '\n')), "starting the reader");
	reader.buffer.base = (char *)number_after(file_read("%s", report), "base");
	/* move_pages() needs a thread that is alive. */
	reader.pid = atoi(shell_must("ls -v /proc/%d/task | tail -n 1", pid)->out);
	followed = promoted(&reader);
	kill(pid, SIGKILL);
	waitpid(pid, NULL, 0);
	return followed;
}

GUEST_TEST(tracking, goes_on_after_exec)
{
	EXPECT_TRUE(is_followed_through(exec_reader));
}

GUEST_TEST(tracking, goes_on_after_another_thread_calls_exec)
{
	EXPECT_TRUE(is_followed_through(exec_from_other_thread));
}

GUEST_TEST(tracking, goes_on_after_the_main_thread_exits)
{
	EXPECT_TRUE(is_followed_through(leave_main_thread));
}

static struct workload *start_hot_with_pid_of(struct workload *old)
{
	struct workload *heir;
	pid_t pid = old->pid;
	char last[16];

	workload_stop(old);
	snprintf(last, sizeof(last), "%d", pid - 1);
	file_write(last, "/proc/sys/kernel/ns_last_pid");
	heir = workload_start_hot(BUFFER_MIB, BACKING_ANON);
	if (heir->pid != pid)
		die("got process id %d, not %d", heir->pid, pid);
	return heir;
}

GUEST_TEST(tracking, a_reused_pid_inherits_no_limit)
{
	struct workload *old = workload_start(BUFFER_MIB, BACKING_ANON, FAST_NODE);

	module_load(EAGER);
	module_limit(old, 0);
	ASSERT_TRUE(demoted(old));
	EXPECT_TRUE(promoted(start_hot_with_pid_of(old)));
}

GUEST_TEST(tracking, a_reused_pid_inherits_no_opt_out)
{
	struct workload *old = workload_spawn();

	module_load(EAGER);
	shell_must("hotlift remove --pid %d", old->pid);
	module_await_slots(2);
	EXPECT_TRUE(promoted(start_hot_with_pid_of(old)));
}

/* A translation that a TLB holds sets no accessed bit, and the limit keeps only the hottest. */
GUEST_TEST(tracking, a_hot_set_that_fits_the_tlb_does_not_look_cold)
{
	struct workload *workload = workload_start(16, BACKING_ANON, FAST_NODE);
	struct page_set few = scattered(0, 16);

	workload_run(workload, reading(few));
	module_load("manage=enrolled " EAGER);
	/* A switch of tasks would empty the TLB. */
	confine_to_cpu(workload->pid, 1);
	confine_to_cpu(0, 0);
	confine_to_cpu(module_thread(), 0);
	module_enrol(workload);
	module_await_slots(AMPLE_SLOTS);
	module_limit(workload, 2);
	ASSERT_TRUE(reaches(workload, all_of(workload), SLOW_NODE, 85));
	EXPECT_EQ(few.count, pages_on(workload, few, FAST_NODE));
	EXPECT_LT(STATUS(MOVES, PROMOTED_PAGES), few.count);
}

GUEST_TEST(tracking, a_virtual_machines_accesses_count)
{
	struct workload *machine = workload_start(4 * BUFFER_MIB, BACKING_ANON, SLOW_NODE);
	long half = machine->buffer.pages / 2;

	shell_must("modprobe kvm_amd || modprobe kvm_intel");
	module_load("manage=enrolled " EAGER);
	module_enrol(machine);
	module_await_slots(AMPLE_SLOTS);
	ASSERT_EQ(0, fast_pages(machine));

	workload_call(machine, vm_start_reading, half);
	EXPECT_TRUE(reaches(machine, contiguous(0, half), FAST_NODE, 95));
	/* Moving a page faults it in again, but from now on only the nested tables are walked. */
	module_await_slots(AMPLE_SLOTS);
	placement_move(machine, contiguous(half, half), FAST_NODE);
	module_limit(machine, 2 * BUFFER_MIB + 2);
	EXPECT_TRUE(reaches(machine, contiguous(half, half), SLOW_NODE, 70));
	EXPECT_GE(percent_on(machine, contiguous(0, half), FAST_NODE), 90);
}

/* Its tables have base pages, since its memory is not aligned, and it never reads the first. */
GUEST_TEST(tracking, a_virtual_machines_huge_page_is_judged_by_all_of_it)
{
	struct workload *machine = workload_start(2, BACKING_HUGE, SLOW_NODE);

	shell_must("modprobe kvm_amd || modprobe kvm_intel");
	workload_call(machine, vm_start_reading, machine->buffer.pages);
	module_load("manage=enrolled split=off dry_run=on " EAGER);
	module_enrol(machine);
	/* The faults that fill those tables are seen by the host's own. */
	module_await_slots(AMPLE_SLOTS);
	module_set("dry_run", "off");
	EXPECT_TRUE(promoted(machine));
}

int main(int argc, char **argv)
{
	if (argc == 3 && !strcmp(argv[1], READER))
		read_slow_memory(argv[2]);
	return test_harness_run(argc, argv);
}
