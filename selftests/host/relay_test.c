// SPDX-License-Identifier: GPL-2.0
/* The hint socket and "hotlift hint", as far as they go without the module. */
#include "daemon_rig.h"
#include "relay/quota.h"
#include "support.h"

#define NOBODY 65534
#define HINT "\"$HOTLIFT\" hint --socket " RIG_RUNTIME "/hints.sock "

#define EXPECT_ANSWER(part, answer)           \
	do {                                  \
		const char *whole = (answer); \
		EXPECT_CONTAINS(whole, part); \
	} while (0)

RIG_FIXTURE(relay)

static int start_and_connect(void)
{
	rig_start("");
	return relay_connect(RIG_RUNTIME);
}

static bool serves_a_newcomer(void)
{
	int client = relay_connect(RIG_RUNTIME);
	bool served = !strcmp(relay_ask(client, "version 1"), "ok");

	close(client);
	return served;
}

/* Starts a process of @uid, which execs another program on SIGCONT. */
static pid_t start_stopped(uid_t uid)
{
	pid_t pid = fork();

	if (!pid) {
		if (!setuid(uid) && !raise(SIGSTOP))
			execlp("sleep", "sleep", "1000", NULL);
		_exit(EXIT_FAILURE);
	}
	waitpid(pid, NULL, WUNTRACED);
	return pid;
}

static void finish(pid_t pid)
{
	kill(pid, SIGKILL);
	waitpid(pid, NULL, 0);
}

RIG_TEST(relay, answers_each_line_in_order)
{
	int client = start_and_connect();

	client_send(client, "version 1\r\n\n# nothing\nfrob\033nicate\nversion 2\nend 7\nvers");
	for (int i = 0; i < 3; i++)
		EXPECT_STREQ("ok", relay_answer(client));
	EXPECT_ANSWER("error EINVAL 'frob\\x1bnicate' is none of", relay_answer(client));
	EXPECT_ANSWER("error EPROTONOSUPPORT", relay_answer(client));
	EXPECT_STREQ("error ENOENT there is no task '7'", relay_answer(client));
	EXPECT_STREQ("ok", relay_ask(client, "ion 1"));
	EXPECT_ANSWER("wraps", relay_ask(client, "hot 0xfffffffffffff000:8K"));
	EXPECT_EQ(4, scraped(rig_port(), "relay_lines_total{answer=\"error\"}"));
}

RIG_TEST(relay, refuses_another_users_process_and_hangs_up)
{
	pid_t foreign = geteuid() ? 1 : start_stopped(NOBODY);
	int client = start_and_connect();

	EXPECT_ANSWER("error EPERM", relay_ask(client, "pid %d\nversion 1", foreign));
	EXPECT_STREQ("", relay_answer(client));
	EXPECT_ANSWER("error ESRCH", relay_ask(relay_connect(RIG_RUNTIME), "pid 2000000000"));
	if (foreign != 1)
		finish(foreign);
}

RIG_TEST(relay, hangs_up_when_the_process_ends_or_execs)
{
	static const int signals[] = { SIGKILL, SIGCONT };

	rig_start("");
	for (size_t i = 0; i < ARRAY_SIZE(signals); i++) {
		pid_t target = start_stopped(geteuid());
		int client = relay_connect(RIG_RUNTIME);

		EXPECT_STREQ("ok", relay_ask(client, "pid %d", target));
		kill(target, signals[i]);
		EXPECT_ANSWER("has ended, or now runs another program", relay_answer(client));
		EXPECT_STREQ("", relay_answer(client));
		finish(target);
	}
}

RIG_TEST(relay, a_child_cannot_use_its_parents_connection)
{
	int client = start_and_connect();

	if (!fork())
		_exit(!client_send(client, "hot 0x1000:4K\n"));
	EXPECT_ANSWER("a child must make its own", relay_answer(client));
}

RIG_TEST(relay, refuses_long_binary_and_unfinished_lines)
{
	int client = start_and_connect();

	EXPECT_STREQ("ok", relay_ask(client, "%*s\r", HINT_MAX_LINE_BYTES, "#"));
	EXPECT_ANSWER("error EMSGSIZE", relay_ask(client, "%*s", HINT_MAX_LINE_BYTES + 1, "#"));
	client = relay_connect(RIG_RUNTIME);
	EXPECT_ANSWER("error EMSGSIZE", relay_ask(client, "%*s", 1 << 20, "#"));
	client = relay_connect(RIG_RUNTIME);
	ASSERT_EQ(4, write(client, "a\0b\n", 4));
	EXPECT_ANSWER("error EILSEQ", relay_answer(client));
	client = relay_connect(RIG_RUNTIME);
	client_send(client, "cold 0x1000:4");
	shutdown(client, SHUT_WR);
	EXPECT_ANSWER("lacks its newline", relay_answer(client));
}

RIG_TEST(relay, drops_slow_and_deaf_clients_but_not_idle_ones)
{
	static char blank_lines[50000];
	int idle = start_and_connect();
	int slow = relay_connect(RIG_RUNTIME), deaf = relay_connect(RIG_RUNTIME);

	ASSERT_STREQ("ok", relay_ask(idle, "version 1"));
	memset(blank_lines, '\n', sizeof(blank_lines) - 1);
	client_send(deaf, blank_lines);
	EXPECT_TRUE(serves_a_newcomer());
	EXPECT_TRUE(EVENTUALLY(!client_send(slow, "#")));
	EXPECT_ANSWER("error ETIMEDOUT", relay_answer(slow));
	EXPECT_TRUE(EVENTUALLY(scraped(rig_port(), "relay_connections") == 1));
	EXPECT_STREQ("ok", relay_ask(idle, "version 1"));
}

RIG_TEST(relay, bounds_a_users_connections)
{
	int first = start_and_connect();

	for (int i = 1; i < QUOTA_USER_CONNECTIONS; i++)
		ASSERT_STREQ("ok", relay_ask(relay_connect(RIG_RUNTIME), "version 1"));
	EXPECT_ANSWER("error EUSERS this user has 64", relay_answer(relay_connect(RIG_RUNTIME)));
	close(first);
	EXPECT_TRUE(EVENTUALLY(serves_a_newcomer()));
}

RIG_TEST(relay, hint_names_the_lines_that_were_refused)
{
	struct outcome outcome;

	rig_start("");
	EXPECT_EQ(0, shell(HINT "--pid $$ version 1").exit_code);
	outcome = shell("printf 'version 1\\r\\n\\r\\nhot 12\\r\\nend x' | iconv -t UTF-16 | " HINT
			"--pid $$ 2>&1");
	EXPECT_EQ(1, outcome.exit_code);
	EXPECT_CONTAINS(outcome.output, "hotlift: line 3: '12' is not a range");
	EXPECT_CONTAINS(outcome.output, "hotlift: line 4: there is no task 'x'\n");
}

RIG_TEST(relay, hint_needs_a_pid_and_a_daemon)
{
	struct outcome outcome = shell(HINT "--pid $$ hot 0x1000:4K 2>&1");

	EXPECT_EQ(1, outcome.exit_code);
	EXPECT_CONTAINS(outcome.output, "is 'hotlift daemon' running?");
	EXPECT_EQ(2, shell(HINT "hot 0x1000:4K 2>&1").exit_code);
}

static long lines_taken(struct quota *quota, struct quota_user *user, int64_t now_ms)
{
	long lines = 0;

	while (lines <= QUOTA_LINES_PER_S && !quota_take_line(quota, user, now_ms))
		lines++;
	return lines;
}

TEST(a_flood_spends_only_its_users_lines)
{
	struct quota quota = { .lock = PTHREAD_MUTEX_INITIALIZER };
	struct refusal refusal;
	struct quota_user *flooder = quota_admit(&quota, 1000, &refusal);

	EXPECT_EQ(QUOTA_LINES_PER_S, lines_taken(&quota, flooder, 5000));
	quota_leave(&quota, flooder);
	EXPECT_EQ(QUOTA_LINES_PER_S, lines_taken(&quota, quota_admit(&quota, 7, &refusal), 5000));
	flooder = quota_admit(&quota, 1000, &refusal);
	EXPECT_EQ(QUOTA_LINES_PER_S / 100, lines_taken(&quota, flooder, 5010));
}

TEST(all_users_together_have_a_bound)
{
	struct quota quota = { .lock = PTHREAD_MUTEX_INITIALIZER };
	struct quota_user *user = NULL;
	struct refusal refusal;

	for (uid_t uid = 1; uid <= QUOTA_MAX_CONNECTIONS; uid++) {
		user = quota_admit(&quota, uid, &refusal);
		ASSERT_NE(NULL, user);
	}
	EXPECT_EQ(NULL, quota_admit(&quota, 1, &refusal));
	EXPECT_CONTAINS(refusal.why, "the relay has 512 connections");
	quota_leave(&quota, user);
	EXPECT_NE(NULL, quota_admit(&quota, 9999, &refusal));
}

TEST_HARNESS_MAIN
