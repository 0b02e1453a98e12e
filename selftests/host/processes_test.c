// SPDX-License-Identifier: GPL-2.0
/* Which rule governs a process, and when the module must be told. */
#include <sys/prctl.h>

#include "service/processes.h"
#include "support.h"

static const struct config config = {
	.rule_count = 6,
	.rules = {
		{ "Cgroup", .cgroup = "/", .uid = HOTLIFT_NO_UID },
		{ "Database", .command = "db*", .uid = HOTLIFT_NO_UID },
		{ "Long", .command = "a-name-of-over-15-bytes", .uid = HOTLIFT_NO_UID },
		{ "User", .uid = 7 },
		{ "Backup", .command = "rsync, ./tar,/bin/z*, py x/y", .uid = HOTLIFT_NO_UID },
		{ "Waiting", .unknown_user = "ann", .uid = HOTLIFT_NO_UID },
	},
};

#define PROCESS(number, parent, user, command)                                          \
	{                                                                               \
		.pid = (number), .parent_pid = (parent), .uid = (user), .name = command \
	}
#define INIT PROCESS(1, 0, 0, "init")
#define JUDGE(...) \
	judge((struct process[]){ __VA_ARGS__ }, sizeof((struct process[]){ __VA_ARGS__ }))

/*
 * Goes on from the last call. Gives each process's rule by its initial, or '-'.
 * The initial is a capital, and the dash a '!', if the module must be told.
 */
static const char *judge(const struct process *list, size_t bytes)
{
	static struct processes before;
	static char verdicts[16];
	struct processes now = { memcpy(malloc(bytes), list, bytes), bytes / sizeof(*list) };

	free(processes_judge(&now, &before, &config));
	memset(verdicts, 0, sizeof(verdicts));
	for (size_t i = 0; i < now.count; i++) {
		const struct process *process = &now.list[i];

		if (process->rule)
			verdicts[i] = process->rule->name[0] + (process->changed ? 0 : 'a' - 'A');
		else
			verdicts[i] = process->changed ? '!' : '-';
	}
	processes_free(&before);
	before = now;
	return verdicts;
}

TEST(the_first_matching_rule_wins)
{
	EXPECT_STREQ("-DUL-",
		     JUDGE(INIT, PROCESS(2, 1, 7, "dbd"), PROCESS(3, 1, 7, "sh"),
			   PROCESS(4, 1, 0, "a-name-of-over-"), PROCESS(5, 1, 0, "a-name")));
}

TEST(a_command_may_be_a_list_and_have_folders)
{
	EXPECT_STREQ("-BBB--",
		     JUDGE(INIT, PROCESS(2, 1, 0, "rsync"), PROCESS(3, 1, 0, "tar"),
			   PROCESS(4, 1, 0, "zip"), PROCESS(5, 1, 0, "py"), PROCESS(6, 1, 0, "y")));
}

TEST(a_child_inherits_whatever_its_number)
{
	EXPECT_STREQ("-DD", JUDGE(INIT, PROCESS(2, 9, 0, "sh"), PROCESS(9, 1, 0, "db")));
}

TEST(a_fork_needs_no_request)
{
	EXPECT_STREQ("-D", JUDGE(INIT, PROCESS(2, 1, 0, "db")));
	EXPECT_STREQ("-ddd", JUDGE(INIT, PROCESS(2, 1, 0, "db"), PROCESS(3, 2, 0, "db"),
				   PROCESS(4, 2, 0, "sh")));
}

TEST(a_child_of_another_user_leaves_a_rule_by_user)
{
	EXPECT_STREQ("-U", JUDGE(INIT, PROCESS(2, 1, 7, "sh")));
	EXPECT_STREQ("-u!", JUDGE(INIT, PROCESS(2, 1, 7, "sh"), PROCESS(3, 2, 0, "sudo")));
}

TEST(an_exec_changes_the_rule_of_the_tree)
{
	EXPECT_STREQ("---", JUDGE(INIT, PROCESS(2, 1, 0, "sh"), PROCESS(3, 2, 0, "cat")));
	EXPECT_STREQ("-DD", JUDGE(INIT, PROCESS(2, 1, 0, "db"), PROCESS(3, 2, 0, "cat")));
	EXPECT_STREQ("-!!", JUDGE(INIT, PROCESS(2, 1, 0, "sh"), PROCESS(3, 2, 0, "cat")));
}

TEST(an_orphan_keeps_its_rule)
{
	EXPECT_STREQ("-DD", JUDGE(INIT, PROCESS(2, 1, 0, "db"), PROCESS(3, 2, 0, "cat")));
	EXPECT_STREQ("-d", JUDGE(INIT, PROCESS(3, 1, 0, "cat")));
}

TEST(a_reused_number_is_a_new_process)
{
	EXPECT_STREQ("-D", JUDGE(INIT, PROCESS(2, 1, 0, "db")));
	EXPECT_STREQ("-D-",
		     JUDGE(INIT, { 2, 1, .birth = 5, .name = "db" }, PROCESS(3, 2, 0, "sh")));
}

TEST(a_loop_of_parents_ends)
{
	EXPECT_STREQ("--", JUDGE(PROCESS(2, 3, 0, "sh"), PROCESS(3, 2, 0, "sh")));
}

TEST(any_name_is_read_from_proc)
{
	const struct process *self;
	struct processes all;

	prctl(PR_SET_NAME, "a) S 9\n(b");
	all = processes_read();
	self = processes_find(&all, getpid());
	ASSERT_NE(NULL, self);
	EXPECT_STREQ("a) S 9\n(b", self->name);
	EXPECT_EQ(getppid(), self->parent_pid);
	EXPECT_EQ(geteuid(), self->uid);
	EXPECT_GT(self->birth, processes_find(&all, 1)->birth);
	processes_free(&all);
}

TEST_HARNESS_MAIN
