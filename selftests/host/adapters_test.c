// SPDX-License-Identifier: GPL-2.0
/* What the adapters report for real programs, as adapters/recorder.c prints it. */
#include "support.h"

#define SUBJECTS "cd \"${HOTLIFT%%/*}/selftests/adapters\" && "
#define ADAPTERS_FILE "libhotlift-adapters.so"
#define ADAPTERS "$PWD/preload/" ADAPTERS_FILE

#define EXPECT_BEFORE(text, first, second)                                                     \
	EXPECT_TRUE(strstr(text, first "\n") && strstr(strstr(text, first "\n"), second "\n")) \
	TH_LOG("'%s' is not before '%s' in '%s'", first, second, text)

/* Two workers on any host, and no calibration left in the user's home. */
#define STARPU                                                                    \
	"HWLOC_SYNTHETIC='core:2 pu:1' STARPU_WORKERS_NOBIND=1 STARPU_NOPENCL=0 " \
	"STARPU_NCPU=2 STARPU_SILENT=1 STARPU_HOME=$PWD/starpu-home STARPU_SCHED=%s ./starpu"

/* Runs a command line under the adapters. The text lasts until the next call. */
static __attribute__((format(printf, 1, 2))) const char *recorded(const char *format, ...)
{
	static struct outcome outcome;
	char line[512], command[1024];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(line, sizeof(line), format, arguments);
	va_end(arguments);
	snprintf(command, sizeof(command), SUBJECTS "exec 2>&1 && env LD_PRELOAD=" ADAPTERS " %s",
		 line);
	outcome = shell(command);
	if (outcome.exit_code) {
		fprintf(stderr, "# '%s' failed: %s\n", line, outcome.output);
		abort();
	}
	return outcome.output;
}

#define SLOW_TEST(fixture, name) TEST_F_TIMEOUT(fixture, name, 300)
#define STATELESS_FIXTURE(name) \
	FIXTURE(name) {         \
	};                      \
	FIXTURE_SETUP(name)     \
	{                       \
	}                       \
	FIXTURE_TEARDOWN(name)  \
	{                       \
	}

STATELESS_FIXTURE(openmp)

FIXTURE_VARIANT(openmp) {
	const char *program;
};

FIXTURE_VARIANT_ADD(openmp, gcc) {
	"./openmp-gcc"
};

FIXTURE_VARIANT_ADD(openmp, clang) {
	"./openmp-clang"
};

SLOW_TEST(openmp, names_each_block)
{
	const char *log = recorded("%s blocks", variant->program);

	EXPECT_CONTAINS(log, "create 1 inout:0+64\n");
	EXPECT_CONTAINS(log, "create 3 inout:128+64\n");
	EXPECT_CONTAINS(log, " in:0+64");
	EXPECT_CONTAINS(log, " inout:192+64");
	EXPECT_CONTAINS(log, "begin 2\nrun 2\nend 2\n");
	EXPECT_CONTAINS(log, "4 created, 0 open\n");
}

SLOW_TEST(openmp, tasks_become_ready_as_their_dependences_end)
{
	const char *log = recorded("%s readers", variant->program);

	EXPECT_CONTAINS(log, "end 1\nready 2\nready 3\n");
	EXPECT_BEFORE(log, "end 2", "ready 4");
	EXPECT_BEFORE(log, "end 3", "ready 4");
	EXPECT_BEFORE(log, "ready 4", "begin 4");
}

SLOW_TEST(openmp, children_do_not_wait_for_their_parent)
{
	EXPECT_CONTAINS(recorded("%s nested", variant->program), "first child\nend 2\nready 3\n");
}

SLOW_TEST(openmp, infers_strided_tiles_from_their_first_elements)
{
	const char *log = recorded("%s tiles", variant->program);

	EXPECT_CONTAINS(log, "create 1 inout:0+4x64/16\n");
	EXPECT_CONTAINS(log, "create 8 inout:1036+4x64/16\n");
	EXPECT_CONTAINS(log, "create 16 inout:3084+4x64/16\n");
}

SLOW_TEST(openmp, infers_sizes_from_allocations)
{
	const char *log = recorded("%s allocations | grep -o '+.*' | xargs", variant->program);

	EXPECT_STREQ("+64 +128 +192 +256\n", log);
}

SLOW_TEST(openmp, reads_iterators_mutexes_and_depend_objects)
{
	const char *log = recorded("%s clauses | grep create", variant->program);

	EXPECT_CONTAINS(log, "create 1 in:0+64 in:64+64 in:128+64\n");
	EXPECT_CONTAINS(log, "create 2 inout:0+64 in:64+64\n");
}

SLOW_TEST(openmp, an_untied_task_ends_after_its_last_part)
{
	const char *log = recorded("%s untied", variant->program);

	EXPECT_CONTAINS(log, "begin 1\nfirst part\nsecond part\nend 1\n1 created, 0 open\n");
}

SLOW_TEST(openmp, tokens_get_no_hints)
{
	EXPECT_STREQ("0 created, 0 open\n", recorded("%s tokens", variant->program));
}

SLOW_TEST(openmp, a_summary_comes_when_few_tasks_were_hinted_or_when_asked_for)
{
	EXPECT_CONTAINS(recorded("HOTLIFT_TASKS_SUMMARY=few %s tokens", variant->program),
			" tasks were hinted; most others name under 16 KiB");
	EXPECT_FALSE(strstr(recorded("HOTLIFT_TASKS_SUMMARY=few %s blocks", variant->program),
			    "hotlift:"));
	EXPECT_CONTAINS(recorded("HOTLIFT_TASKS_SUMMARY=always %s blocks", variant->program),
			"hotlift: 4 of 4 tasks were hinted\n");
	EXPECT_CONTAINS(recorded("HOTLIFT_TASKS_SUMMARY=few %s loop", variant->program),
			"its parallel loops are served by the scanner\n");
}

SLOW_TEST(openmp, arguments_arrive_intact)
{
	const char *log = recorded("%s arguments", variant->program);

	EXPECT_BEFORE(log, "copied 11 22", "undeferred 33 44");
	EXPECT_BEFORE(log, "undeferred 33 44", "detached");
	EXPECT_CONTAINS(log, " 0 open\n");
}

SLOW_TEST(openmp, a_thread_with_nothing_to_run_helps)
{
	EXPECT_CONTAINS(recorded("AWAIT_HELP=1 %s pair", variant->program), "0 open, helped\n");
}

SLOW_TEST(openmp, a_crowd_of_tasks_computes_the_same)
{
	char alone[64], hinted[128];

	snprintf(alone, sizeof(alone), "%s", recorded("LD_PRELOAD= %s crowd", variant->program));
	snprintf(hinted, sizeof(hinted), "%s8000 created, 0 open\n", alone);
	EXPECT_CONTAINS(alone, "checksum ");
	EXPECT_STREQ(hinted, recorded("%s crowd | tail -n 2", variant->program));
}

SLOW_TEST(openmp, a_refusal_is_reported_once_and_stops_nothing)
{
	const char *log = recorded("REFUSE=1 %s blocks 2>&1 | sort", variant->program);

	EXPECT_STREQ("0 created, 0 open\n"
		     "hotlift: the program goes on without some hints: the recorder refuses\n"
		     "run 1\nrun 2\nrun 3\nrun 4\n",
		     log);
}

SLOW_TEST(openmp, cancellation_turns_hints_off)
{
	const char *log = recorded("OMP_CANCELLATION=true %s blocks", variant->program);

	EXPECT_CONTAINS(log, "OMP_CANCELLATION is on\n");
	EXPECT_CONTAINS(log, "run 4\n");
	EXPECT_FALSE(strstr(log, "create"));
}

STATELESS_FIXTURE(programs)

SLOW_TEST(programs, gccs_code_on_llvms_runtime_is_hinted_once)
{
	const char *log = recorded("LD_PRELOAD=" ADAPTERS ":libomp.so.5 ./openmp-gcc blocks");

	EXPECT_CONTAINS(log, "begin 2\nrun 2\nend 2\n");
	EXPECT_CONTAINS(log, "4 created, 0 open\n");
}

SLOW_TEST(programs, plugins_bring_their_own_runtimes)
{
	const char *log = recorded("./plugin_host blocks ./openmp-gcc.so ./openmp-clang.so");

	EXPECT_CONTAINS(log, "create 3 inout:128+64\n");
	EXPECT_CONTAINS(log, "create 7 inout:128+64\n");
	EXPECT_CONTAINS(log, "8 created, 0 open\n");
}

#define PLUGINS "timeout 60 ./plugin_host - "

SLOW_TEST(programs, a_constructor_may_run_tasks)
{
	EXPECT_CONTAINS(recorded("IN_CONSTRUCTOR=1 " PLUGINS "./plugin.so"), "2 tasks ran\n");
}

SLOW_TEST(programs, a_library_may_leave_linking_the_runtime_to_its_parent)
{
	EXPECT_CONTAINS(recorded(PLUGINS "./parent.so"), "2 tasks ran\n");
}

SLOW_TEST(programs, a_runtime_that_comes_later_gets_none_of_the_tasks)
{
	EXPECT_CONTAINS(recorded(PLUGINS "./plugin.so +libomp.so.5"), "2 tasks ran\n");
}

SLOW_TEST(programs, a_runtime_that_came_earlier_for_all_to_see_gets_the_tasks)
{
	EXPECT_CONTAINS(recorded(PLUGINS "+libomp.so.5 ./plugin.so"), "2 tasks ran\n");
}

SLOW_TEST(programs, those_without_tasks_load_nothing_more)
{
	const char *log = recorded("bash -c 'seq 50000 | sort -rn | head -n 1; "
				   "grep -o \"libhotlift.*\" /proc/self/maps | uniq'");

	EXPECT_STREQ("50000\n" ADAPTERS_FILE "\n", log);
}

#ifdef HAVE_STARPU
SLOW_TEST(programs, starpu_names_the_memory_of_each_interface)
{
	const char *log = recorded(STARPU " interfaces | grep create", "eager");

	EXPECT_CONTAINS(log, "create 1 in:0+64\ncreate 2 in:0+128\n");
	EXPECT_CONTAINS(log, "create 3 in:0+8x8/16 in:512+8x8/16\n");
	EXPECT_CONTAINS(log, "create 4 in:0+64 in:1024+32 in:2048+8\n");
	EXPECT_CONTAINS(log, "create 5 in:0+192 in:1024+16 in:2048+4\n");
	EXPECT_CONTAINS(log, "create 6 in:0+16 in:1024+8 in:2048+8\n");
	EXPECT_CONTAINS(log, "+320\n7 created, 0 open\n");
}

SLOW_TEST(programs, starpu_keeps_each_contexts_scheduler)
{
	const char *log = recorded(STARPU " contexts", "eager");

	EXPECT_CONTAINS(log, "ready 1\nbegin 1\nrun under prio\n");
	EXPECT_CONTAINS(log, "ready 2\nbegin 2\nrun under eager\n");
	EXPECT_CONTAINS(log, "2 created, 0 open\n");
}

SLOW_TEST(programs, starpus_parallel_tasks_end)
{
	EXPECT_STREQ("100 created, 0 open\n", recorded(STARPU " parallel | tail -n 1", "peager"));
}

SLOW_TEST(programs, starpus_idle_workers_help)
{
	EXPECT_CONTAINS(recorded("AWAIT_HELP=1 " STARPU " single", "lws"), "0 open, helped\n");
}

SLOW_TEST(programs, starpu_is_hinted_under_the_users_scheduler)
{
	static const char *const schedulers[] = { "lws",  "eager",  "prio",	    "ws",
						  "dmda", "random", "modular-heft", "peager" };

	for (size_t i = 0; i < ARRAY_SIZE(schedulers); i++) {
		const char *log = recorded(STARPU " tiles", schedulers[i]);
		char ran[64];

		snprintf(ran, sizeof(ran), "run under %s\n", schedulers[i]);
		EXPECT_CONTAINS(log, ran);
		EXPECT_CONTAINS(log, "create 1 out:0+8x32/16\n");
		EXPECT_CONTAINS(log, "create 2 in:0+8x32/16 inout:520+8x32/16\n");
		EXPECT_BEFORE(log, "begin 1", "ready 2");
		EXPECT_BEFORE(log, "ready 2", "begin 2");
		EXPECT_BEFORE(log, "ready 3", "begin 3");
		EXPECT_BEFORE(log, "begin 3", "end 3");
		EXPECT_CONTAINS(log, "3 created, 0 open\n");
	}
}
#endif

TEST_HARNESS_MAIN
