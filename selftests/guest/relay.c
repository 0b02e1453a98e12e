// SPDX-License-Identifier: GPL-2.0
/* Hints through the daemon. The scanner's threshold is out of reach, so only hints move pages. */
#include "support/service.h"
#include "support/test.h"

#define ONLY_HINTS "policy=static threshold=4095"
#define RANGE "%p:%ld"
#define WHOLE(workload) (workload)->buffer.base, buffer_bytes(&(workload)->buffer)

SERVICE_FIXTURE(relay)

static struct workload *start_all(void)
{
	struct workload *workload = workload_start(4, BACKING_ANON, SLOW_NODE);

	workload_become_user(workload, NOBODY);
	module_load(ONLY_HINTS);
	service_start("");
	return workload;
}

static int connection;

static bool refuses(const char *answer)
{
	return strcmp(answer, "ok") != 0;
}

/* Runs in a workload, for itself or another. The pin fetches what a lone task would bypass. */
static long begin_a_task(struct buffer *unused, long argument)
{
	const struct workload *target = (const struct workload *)argument;

	connection = relay_connect(SERVICE_FOLDER);
	if (target->pid != getpid() && refuses(relay_ask(connection, "pid %d", target->pid)))
		return -1;
	return refuses(relay_ask(connection, "pin " RANGE, WHOLE(target))) ||
	       refuses(relay_ask(connection, "task first sum inout " RANGE, WHOLE(target))) ||
	       refuses(relay_ask(connection, "begin first")) ||
	       refuses(relay_ask(connection, "unpin " RANGE, WHOLE(target)));
}

static long leave_an_heir(struct buffer *unused, long argument)
{
	if (!fork())
		_exit(pause());
	return 0;
}

static long disconnect(struct buffer *unused, long argument)
{
	return close(connection);
}

/* What a task holds does not go cold, so success shows that none is open. */
static bool goes_cold(const struct workload *workload)
{
	shell_must(AS_NOBODY "hotlift hint --pid %d cold " RANGE, workload->pid, WHOLE(workload));
	return EVENTUALLY(!fast_pages(workload));
}

static bool has_no_clients(void)
{
	return EVENTUALLY(scraped(SERVICE_PORT, "relay_connections") == 0);
}

GUEST_TEST(relay, hint_places_a_process_of_the_same_user)
{
	struct workload *workload = start_all();

	shell_must(AS_NOBODY "hotlift hint --pid %d pin " RANGE, workload->pid, WHOLE(workload));
	EXPECT_EQ(workload->buffer.pages, fast_pages(workload));
	EXPECT_EQ(4 * MIB, (long)scraped(SERVICE_PORT, "hint_pinned_bytes"));
	shell_must("printf 'unpin " RANGE "\\r\\ncold " RANGE "' | " AS_NOBODY
		   "hotlift hint --pid %d",
		   WHOLE(workload), WHOLE(workload), workload->pid);
	EXPECT_TRUE(demoted(workload));
}

GUEST_TEST(relay, refusals_say_why_and_move_nothing)
{
	struct workload *roots = workload_start(4, BACKING_ANON, SLOW_NODE), *own = start_all();
	const struct outcome *outcome;

	outcome = shell(AS_NOBODY "hotlift hint --pid %d pin " RANGE, roots->pid, WHOLE(roots));
	EXPECT_EQ(1, outcome->exit_code);
	EXPECT_CONTAINS(outcome->err, "another user's");
	outcome = shell("printf 'pin 0x1000:4K\\ntask a t\\ntask a t\\nend a\\nend a' | " AS_NOBODY
			"hotlift hint --pid %d",
			own->pid);
	EXPECT_CONTAINS(outcome->err, "line 1: ");
	EXPECT_CONTAINS(outcome->err, "line 3: there is a task 'a' already");
	EXPECT_CONTAINS(outcome->err, "line 4: the task ended without having begun");
	EXPECT_CONTAINS(outcome->err, "line 5: there is no task 'a'");
	outcome = shell("unshare --pid --fork hotlift hint --pid %d pin " RANGE, roots->pid,
			WHOLE(roots));
	EXPECT_CONTAINS(outcome->err, "another PID namespace");
	EXPECT_EQ(0, fast_pages(roots) + fast_pages(own));
}

GUEST_TEST(relay, a_disconnect_ends_the_senders_tasks)
{
	struct workload *workload = start_all();

	ASSERT_EQ(0, workload_call(workload, begin_a_task, (long)workload));
	ASSERT_TRUE(promoted(workload));
	shell_must(AS_NOBODY "hotlift hint --pid %d cold " RANGE, workload->pid, WHOLE(workload));
	sleep_ms(1000);
	EXPECT_TRUE(promoted(workload));
	workload_call(workload, disconnect, 0);
	ASSERT_TRUE(has_no_clients());
	EXPECT_TRUE(goes_cold(workload));
}

GUEST_TEST(relay, a_killed_sender_leaves_no_task_though_its_socket_lives_on)
{
	struct workload *workload = start_all(), *sender = workload_spawn();

	workload_become_user(sender, NOBODY);
	ASSERT_EQ(0, workload_call(sender, begin_a_task, (long)workload));
	ASSERT_TRUE(promoted(workload));
	workload_call(sender, leave_an_heir, 0);
	workload_stop(sender);
	ASSERT_TRUE(has_no_clients());
	EXPECT_TRUE(goes_cold(workload));
}

GUEST_TEST(relay, tasks_are_bounded_and_outlive_a_reload_of_the_module)
{
	int client;

	start_all();
	client = relay_connect(SERVICE_FOLDER);
	for (int i = 0; i < 4096; i++)
		ASSERT_STREQ("ok", relay_ask(client, "task %d t", i));
	EXPECT_CONTAINS(relay_ask(client, "task more t"), "error E2BIG");
	EXPECT_STREQ("ok", relay_ask(client, "begin 0"));
	module_unload();
	module_load(ONLY_HINTS);
	EXPECT_STREQ("ok", relay_ask(client, "end 0"));
	EXPECT_TRUE(EVENTUALLY(!strcmp("ok", relay_ask(client, "task more t"))));
	EXPECT_STREQ("ok", relay_ask(client, "begin more"));
	EXPECT_EQ(1, STATUS(HINTS, TASKS));
}

TEST_HARNESS_MAIN
