// SPDX-License-Identifier: GPL-2.0
/* The protocol, held to what uapi/hotlift_genl.h promises. */
#include <sched.h>

#include "hotlift_version.h"
#include "support/test.h"

#define KTHREADD_PID 2
#define ABSENT_PID 4000000

FIXTURE(protocol) {
};

FIXTURE_SETUP(protocol)
{
	guest_begin_test();
	module_load(EAGER);
}

GUEST_TEARDOWN(protocol)

#define EXPECT_REFUSAL(request, expected_errno)                    \
	do {                                                       \
		const struct reply *reply = request_send(request); \
		EXPECT_EQ(-(expected_errno), reply->error);        \
		EXPECT_STRNE("", reply->sentence);                 \
	} while (0)

#define EXPECT_ACCEPTED(request) EXPECT_EQ(0, request_send(request)->error)

static struct request *by_pid(enum hotlift_cmd command, pid_t pid)
{
	static struct request request;

	request_init(&request, command);
	request_put_u32(&request, HOTLIFT_WORKLOAD_A_PID, pid);
	return &request;
}

static struct request *add(pid_t pid)
{
	return by_pid(HOTLIFT_CMD_ADD_WORKLOAD, pid);
}

static struct request *with_u32(struct request *request, int type, uint32_t value)
{
	request_put_u32(request, type, value);
	return request;
}

static struct request *with_u64(struct request *request, int type, uint64_t value)
{
	request_put_u64(request, type, value);
	return request;
}

static struct request *with_bytes(struct request *request, int type, const char *bytes, int length)
{
	request_put(request, type, bytes, length);
	return request;
}

static struct request *empty(enum hotlift_cmd command)
{
	static struct request request;

	request_init(&request, command);
	return &request;
}

static struct request *add_cgroup(const char *path)
{
	return with_bytes(empty(HOTLIFT_CMD_ADD_WORKLOAD), HOTLIFT_WORKLOAD_A_CGROUP, path,
			  strlen(path) + 1);
}

static struct request *with_setting(struct request *request, const char *name, const char *value)
{
	request_put_setting(request, name, value);
	return request;
}

static struct request *set(const char *name, const char *value)
{
	return with_setting(empty(HOTLIFT_CMD_SET_TUNABLES), name, value);
}

static const char *repeated(char letter, int length)
{
	static char text[2 * HOTLIFT_MAX_CGROUP_LEN];

	memset(text, letter, length);
	text[length] = '\0';
	return text;
}

GUEST_TEST(protocol, the_family_is_versioned_and_leaves_with_the_module)
{
	EXPECT_EQ(HOTLIFT_GENL_VERSION, genl_version());
	EXPECT_STREQ(HOTLIFT_VERSION, attr_string(module_status(), HOTLIFT_STATUS_A_VERSION));
	EXPECT_STREQ("dynamic", attr_string(module_status(), HOTLIFT_STATUS_A_POLICY));
	EXPECT_STREQ("all", attr_string(module_status(), HOTLIFT_STATUS_A_MANAGE));
	EXPECT_EQ(-EOPNOTSUPP, request_send(empty(__HOTLIFT_CMD_COUNT))->error);
	module_unload();
	EXPECT_EQ(-ENOENT, genl_family());
}

GUEST_TEST(protocol, status_holds_every_documented_figure)
{
	const int counts[] = {
		/* Only a pair with several fast nodes has the last one. */
		[HOTLIFT_STATUS_A_PAIR] = HOTLIFT_PAIR_A_OTHER_FAST_NODE,
		[HOTLIFT_STATUS_A_SCAN] = __HOTLIFT_SCAN_A_COUNT,
		[HOTLIFT_STATUS_A_MOVES] = __HOTLIFT_MOVES_A_COUNT,
		[HOTLIFT_STATUS_A_SKIPS] = __HOTLIFT_SKIP_A_COUNT,
		[HOTLIFT_STATUS_A_SHADOWS] = __HOTLIFT_SHADOWS_A_COUNT,
	};
	const struct nlattr *status = module_status();

	for (int group = HOTLIFT_STATUS_A_PAIR; group < ARRAY_SIZE(counts); group++) {
		for (int figure = HOTLIFT_STATUS_A_PAD + 1; figure < counts[group]; figure++) {
			EXPECT_TRUE(attr_find(attr_get(status, group), figure, 0))
			TH_LOG("group %d lacks figure %d", group, figure);
		}
	}
}

GUEST_TEST(protocol, malformed_attributes_are_refused)
{
	const int priority = HOTLIFT_WORKLOAD_A_PRIORITY, cgroup = HOTLIFT_WORKLOAD_A_CGROUP;
	pid_t pid = workload_spawn()->pid;

	EXPECT_REFUSAL(with_u32(add(pid), __HOTLIFT_WORKLOAD_A_COUNT, 1), EINVAL);
	EXPECT_REFUSAL(with_u32(add(pid), HOTLIFT_WORKLOAD_A_UNSPEC, 1), EINVAL);
	EXPECT_REFUSAL(with_u64(add(pid), HOTLIFT_WORKLOAD_A_FAST_BYTES, 1), EINVAL);
	EXPECT_REFUSAL(with_u64(add(pid), priority, 1), EINVAL);
	EXPECT_REFUSAL(with_u32(add(pid), HOTLIFT_WORKLOAD_A_FAST_LIMIT, 1), EINVAL);
	EXPECT_REFUSAL(with_u32(add(pid), HOTLIFT_WORKLOAD_A_FAST_AUTO, 1), ERANGE);
	EXPECT_REFUSAL(with_u32(add(pid), priority, HOTLIFT_MAX_PRIORITY + 1), ERANGE);
	EXPECT_REFUSAL(add(0), ERANGE);
	EXPECT_REFUSAL(with_bytes(empty(HOTLIFT_CMD_ADD_WORKLOAD), cgroup, "/abc", 4), EINVAL);
	EXPECT_REFUSAL(add_cgroup(repeated('/', HOTLIFT_MAX_CGROUP_LEN + 1)), EINVAL);
	EXPECT_REFUSAL(with_u32(by_pid(HOTLIFT_CMD_REMOVE_WORKLOAD, pid), priority, 1), EINVAL);
	EXPECT_REFUSAL(with_u32(empty(HOTLIFT_CMD_GET_STATUS), 1, 1), EINVAL);
	EXPECT_REFUSAL(with_u32(empty(HOTLIFT_CMD_GET_WORKLOADS), 1, 1), EINVAL);
	EXPECT_REFUSAL(with_u32(empty(HOTLIFT_CMD_GET_TUNABLES), 1, 1), EINVAL);
	EXPECT_ACCEPTED(with_u32(add(pid), priority, HOTLIFT_MAX_PRIORITY));
}

GUEST_TEST(protocol, senseless_enrolments_are_refused)
{
	const int limit = HOTLIFT_WORKLOAD_A_FAST_LIMIT, minimum = HOTLIFT_WORKLOAD_A_FAST_MIN;
	uint64_t most_of_the_tier = node_total_pages(FAST_NODE) * PAGE_BYTES * 6 / 10;
	pid_t pid = workload_spawn()->pid, other = workload_spawn()->pid;

	EXPECT_REFUSAL(empty(HOTLIFT_CMD_ADD_WORKLOAD), EINVAL);
	EXPECT_REFUSAL(empty(HOTLIFT_CMD_REMOVE_WORKLOAD), EINVAL);
	EXPECT_REFUSAL(with_u32(add_cgroup("/"), HOTLIFT_WORKLOAD_A_PID, pid), EINVAL);
	EXPECT_REFUSAL(add(ABSENT_PID), ESRCH);
	EXPECT_REFUSAL(by_pid(HOTLIFT_CMD_REMOVE_WORKLOAD, ABSENT_PID), ESRCH);
	EXPECT_REFUSAL(add(KTHREADD_PID), EINVAL);
	EXPECT_REFUSAL(add_cgroup("/absent"), ENOENT);
	EXPECT_REFUSAL(with_bytes(with_u64(add(pid), limit, MIB), HOTLIFT_WORKLOAD_A_FAST_AUTO, "",
				  0),
		       EINVAL);
	EXPECT_REFUSAL(with_u64(with_u64(add(pid), limit, MIB), minimum, 2 * MIB), EINVAL);
	EXPECT_REFUSAL(with_u64(add(pid), minimum, UINT64_MAX), ENOSPC);
	EXPECT_ACCEPTED(with_u64(add(pid), minimum, most_of_the_tier));
	EXPECT_REFUSAL(with_u64(add(other), minimum, most_of_the_tier), ENOSPC);
	EXPECT_REFUSAL(with_u64(add(pid), limit, MIB), EINVAL);
}

GUEST_TEST(protocol, adding_again_keeps_the_settings_not_given)
{
	struct workload *workload = workload_spawn();
	const struct nlattr *entry;

	module_limit(workload, 8);
	module_enrol_with(workload, HOTLIFT_WORKLOAD_A_FAST_MIN, 2 * MIB);
	entry = module_workload(workload->pid);
	ASSERT_TRUE(entry);
	EXPECT_EQ(HOTLIFT_DEFAULT_PRIORITY, attr_number(entry, HOTLIFT_WORKLOAD_A_PRIORITY));

	module_enrol_with(workload, HOTLIFT_WORKLOAD_A_PRIORITY, 7);
	entry = module_workload(workload->pid);
	ASSERT_TRUE(entry);
	EXPECT_TRUE(attr_find(entry, HOTLIFT_WORKLOAD_A_ENROLLED, 0));
	EXPECT_EQ(8 * MIB, attr_number(entry, HOTLIFT_WORKLOAD_A_FAST_LIMIT));
	EXPECT_EQ(2 * MIB, attr_number(entry, HOTLIFT_WORKLOAD_A_FAST_MIN));
	EXPECT_EQ(7, attr_number(entry, HOTLIFT_WORKLOAD_A_PRIORITY));
}

GUEST_TEST(protocol, enrolments_are_bounded_and_a_long_dump_is_complete)
{
	const struct nlattr *entry;
	const struct reply *dump;
	int enrolled = 0;
	char path[32];

	cgroup_create("/many");
	for (int i = 0; i < HOTLIFT_MAX_WORKLOADS; i++) {
		snprintf(path, sizeof(path), "/many/%d", i);
		cgroup_create(path);
		EXPECT_ACCEPTED(add_cgroup(path));
	}
	EXPECT_REFUSAL(add_cgroup("/many"), ENOSPC);

	dump = genl_get(HOTLIFT_CMD_GET_WORKLOADS);
	for (int i = 0; (entry = attr_find(&dump->root, REPLY_MESSAGE, i)); i++)
		enrolled += !!attr_find(entry, HOTLIFT_WORKLOAD_A_ENROLLED, 0);
	EXPECT_EQ(HOTLIFT_MAX_WORKLOADS, enrolled);
}

GUEST_TEST(protocol, bad_settings_are_refused_and_take_the_good_ones_with_them)
{
	struct request *request;

	EXPECT_REFUSAL(set("no_such_tunable", "1"), ENOENT);
	EXPECT_REFUSAL(set("threshold", "0"), ERANGE);
	EXPECT_REFUSAL(set("threshold", "4096"), ERANGE);
	EXPECT_REFUSAL(set("threshold", "4294967396"), ERANGE);
	EXPECT_REFUSAL(set("threshold", "12abc"), EINVAL);
	EXPECT_REFUSAL(set("threshold", ""), EINVAL);
	EXPECT_REFUSAL(set("policy", "stat"), EINVAL);
	EXPECT_REFUSAL(set("threshold", NULL), EINVAL);
	EXPECT_REFUSAL(set(NULL, "1"), EINVAL);
	EXPECT_REFUSAL(set(repeated('a', HOTLIFT_MAX_WORD_LEN + 1), "1"), EINVAL);
	EXPECT_REFUSAL(set("threshold", repeated('1', HOTLIFT_MAX_WORD_LEN + 1)), EINVAL);

	EXPECT_REFUSAL(with_setting(set("policy", "static"), "threshold", "0"), ERANGE);
	EXPECT_STREQ("dynamic", module_get("policy"));

	request = empty(HOTLIFT_CMD_SET_TUNABLES);
	for (int i = 0; i < HOTLIFT_MAX_SETTINGS; i++)
		request_put_setting(request, "split", "off");
	EXPECT_ACCEPTED(request);
	EXPECT_NE(0, request_send(with_setting(request, "split", "on"))->error);
	EXPECT_STREQ("off", module_get("split"));
}

GUEST_TEST(protocol, each_tunable_accepts_exactly_what_it_advertises)
{
	static struct reply dump;
	const struct nlattr *tunable;
	int count;

	dump = *genl_get(HOTLIFT_CMD_GET_TUNABLES);
	for (count = 0; (tunable = attr_find(&dump.root, REPLY_MESSAGE, count)); count++) {
		const char *name = attr_string(tunable, HOTLIFT_TUNABLE_A_NAME);
		char *accepts = strdup(attr_string(tunable, HOTLIFT_TUNABLE_A_ACCEPTS));
		const char *range = strstr(accepts, "..");
		char beyond[32] = "neither";

		EXPECT_STRNE("", attr_string(tunable, HOTLIFT_TUNABLE_A_HELP));
		if (range)
			snprintf(beyond, sizeof(beyond), "%ld", atol(range + 2) + 1);
		EXPECT_REFUSAL(set(name, beyond), range ? ERANGE : EINVAL);
		for (char *value = strtok(accepts, ".|"); value; value = strtok(NULL, ".|")) {
			module_set(name, value);
			EXPECT_STREQ(value, module_get(name));
		}
		module_set(name, attr_string(tunable, HOTLIFT_TUNABLE_A_VALUE));
		free(accepts);
	}
	EXPECT_GT(count, 0);
}

GUEST_TEST(protocol, a_switch_takes_the_usual_spellings_and_no_others)
{
	static const char *const values[][2] = {
		{ "0", "off" }, { "1", "on" }, { "No", "off" }, { "yes", "on" }, { "false", "off" },
	};

	for (int i = 0; i < ARRAY_SIZE(values); i++) {
		module_set("split", values[i][0]);
		EXPECT_STREQ(values[i][1], module_get("split"));
	}
	EXPECT_REFUSAL(set("split", "10"), EINVAL);
	EXPECT_REFUSAL(set("manage", "1"), EINVAL);
}

static long try_to_change(struct buffer *unused, long command)
{
	if (command == HOTLIFT_CMD_SET_TUNABLES)
		return request_send(set("policy", "static"))->error;
	return request_send(by_pid(command, getpid()))->error;
}

static long can_see(struct buffer *unused, long pid)
{
	return !!module_workload(pid);
}

static long try_to_read(struct buffer *unused, long command)
{
	return genl_get(command)->error;
}

static long enter_user_namespace(struct buffer *unused, long argument)
{
	return unshare(CLONE_NEWUSER);
}

GUEST_TEST(protocol, changes_need_privilege_in_the_initial_namespace)
{
	struct workload *callers[] = { workload_spawn(), workload_spawn() };

	workload_become_user(callers[0], NOBODY);
	workload_become_user(callers[1], NOBODY);
	ASSERT_EQ(0, workload_call(callers[1], enter_user_namespace, 0));
	for (int i = 0; i < ARRAY_SIZE(callers); i++) {
		struct workload *caller = callers[i];

		EXPECT_EQ(-EPERM, workload_call(caller, try_to_change, HOTLIFT_CMD_ADD_WORKLOAD));
		EXPECT_EQ(-EPERM,
			  workload_call(caller, try_to_change, HOTLIFT_CMD_REMOVE_WORKLOAD));
		EXPECT_EQ(-EPERM, workload_call(caller, try_to_change, HOTLIFT_CMD_SET_TUNABLES));
		EXPECT_EQ(0, workload_call(caller, try_to_read, HOTLIFT_CMD_GET_STATUS));
		EXPECT_EQ(0, workload_call(caller, try_to_read, HOTLIFT_CMD_GET_TUNABLES));
	}
	EXPECT_STREQ("dynamic", module_get("policy"));
}

GUEST_TEST(protocol, a_user_sees_only_workloads_that_are_wholly_its_own)
{
	struct workload *own = workload_start(1, BACKING_ANON, ANY_NODE);
	struct workload *foreign = workload_start(1, BACKING_ANON, ANY_NODE);
	struct workload *own_enrolled = workload_spawn(), *foreign_enrolled = workload_spawn();
	struct workload *mixed = workload_spawn();

	/* This child stays root. */
	workload_fork(mixed);
	workload_become_user(own, NOBODY);
	workload_become_user(own_enrolled, NOBODY);
	workload_become_user(mixed, NOBODY);
	workload_become_user(foreign, NOBODY - 1);
	workload_become_user(foreign_enrolled, NOBODY - 1);
	module_enrol(own_enrolled);
	module_enrol(foreign_enrolled);
	module_enrol(mixed);
	module_await_slots(2);

	EXPECT_TRUE(module_workload(foreign->pid));
	EXPECT_TRUE(module_workload(foreign_enrolled->pid));
	EXPECT_TRUE(module_workload(mixed->pid));
	EXPECT_TRUE(workload_call(own, can_see, own->pid));
	EXPECT_TRUE(workload_call(own, can_see, own_enrolled->pid));
	EXPECT_FALSE(workload_call(own, can_see, foreign->pid));
	EXPECT_FALSE(workload_call(own, can_see, foreign_enrolled->pid));
	EXPECT_FALSE(workload_call(own, can_see, mixed->pid));
}

TEST_HARNESS_MAIN
