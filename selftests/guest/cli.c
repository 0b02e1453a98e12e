// SPDX-License-Identifier: GPL-2.0
/* The hotlift program, as people and scripts see it. */
#include <locale.h>
#include <sys/prctl.h>

#include "hotlift_version.h"
#include "support/test.h"

#define EXIT_MISUSE 2

GUEST_FIXTURE(cli)

/* Nothing on standard output, and the reason on standard error. */
#define EXPECT_COMPLAINT(expected_code, reason, ...)                \
	do {                                                        \
		const struct outcome *outcome = shell(__VA_ARGS__); \
		EXPECT_EQ(expected_code, outcome->exit_code)        \
		TH_LOG(__VA_ARGS__);                                \
		EXPECT_STREQ("", outcome->out);                     \
		EXPECT_CONTAINS(outcome->err, reason);              \
	} while (0)

static bool status_satisfies(const char *jq_condition, pid_t pid)
{
	return !shell("hotlift status --json | "
		      "jq -e '(.workloads | map(select(.pid == %d))[0]) as $w | %s'",
		      pid, jq_condition)
			->exit_code;
}

GUEST_TEST(cli, help_and_version_need_no_module)
{
	static const char *const commands[] = { "status", "run", "add", "remove", "get", "set" };

	EXPECT_CONTAINS(shell_must("hotlift --version")->out, HOTLIFT_VERSION);
	for (int i = 0; i < ARRAY_SIZE(commands); i++) {
		EXPECT_CONTAINS(shell_must("hotlift --help")->out, commands[i]);
		EXPECT_CONTAINS(shell_must("hotlift %s --help", commands[i])->out, "Usage");
	}
}

GUEST_TEST(cli, without_the_module_it_says_how_to_load_it)
{
	EXPECT_COMPLAINT(EXIT_FAILURE, "not loaded", "hotlift status");
	EXPECT_COMPLAINT(EXIT_FAILURE, "modprobe", "hotlift status --json");
	EXPECT_COMPLAINT(EXIT_FAILURE, "not loaded", "hotlift set threshold=100");
	EXPECT_COMPLAINT(EXIT_FAILURE, "not loaded", "hotlift run -- echo ran");
}

GUEST_TEST(cli, misuse_exits_with_2)
{
	static const char *const misuses[] = {
		"",
		"frobnicate",
		"--frobnicate",
		"status --frobnicate",
		"status extra",
		"add",
		"add --pid",
		"add --pid 0",
		"add --pid -1",
		"add --pid 12x",
		"add --pid 4294967297",
		"add --pid 1 --cgroup /",
		"add --pid 1 --fast-limit lots",
		"add --pid 1 --fast-limit 99999999999999T",
		"add --pid 1 --fast-min auto",
		"add --pid 1 --priority 1001",
		"remove --pid 1 --priority 1",
		"run",
		"set",
		"set threshold",
	};

	module_load("");
	for (int i = 0; i < ARRAY_SIZE(misuses); i++)
		EXPECT_COMPLAINT(EXIT_MISUSE, "hotlift", "hotlift %s", misuses[i]);
}

GUEST_TEST(cli, failure_exits_with_1_and_gives_the_reason)
{
	module_load("");
	EXPECT_COMPLAINT(EXIT_FAILURE, "process", "hotlift add --pid 4000000");
	EXPECT_COMPLAINT(EXIT_FAILURE, "kernel thread", "hotlift add --pid 2");
	EXPECT_COMPLAINT(EXIT_FAILURE, "cgroup", "hotlift add --cgroup /absent");
	EXPECT_COMPLAINT(EXIT_FAILURE, "4095", "hotlift set threshold=0");
	EXPECT_COMPLAINT(EXIT_FAILURE, "tunable", "hotlift set colour=blue");
	EXPECT_COMPLAINT(EXIT_FAILURE, "colour", "hotlift get colour");
	EXPECT_COMPLAINT(EXIT_FAILURE, "/absent", "hotlift run -- /absent");
	EXPECT_COMPLAINT(EXIT_FAILURE, "write", "hotlift status >/dev/full");
}

GUEST_TEST(cli, a_user_may_look_but_not_touch)
{
	module_load("");
	EXPECT_CONTAINS(shell_must(AS_NOBODY "hotlift status --verbose")->out, "threshold");
	EXPECT_COMPLAINT(EXIT_FAILURE, "root", AS_NOBODY "hotlift set policy=static");
	EXPECT_COMPLAINT(EXIT_FAILURE, "root", AS_NOBODY "hotlift run -- echo ran");
	EXPECT_STREQ("dynamic", module_get("policy"));
}

GUEST_TEST(cli, get_and_set_agree_with_the_module_parameters)
{
	module_load("threshold=200");
	EXPECT_CONTAINS(shell_must("hotlift get")->out, "threshold=200\n");
	shell_must("hotlift set threshold=300 policy=static");
	EXPECT_STREQ("300\n", file_read("/sys/module/hotlift/parameters/threshold"));
	EXPECT_STREQ("static\n", file_read("/sys/module/hotlift/parameters/policy"));

	file_write("off\n", "/sys/module/hotlift/parameters/split");
	EXPECT_STREQ("split=off\n", shell_must("hotlift get split")->out);
	EXPECT_EQ(EXIT_FAILURE, shell("hotlift set split=on threshold=0")->exit_code);
	EXPECT_STREQ("off\n", shell_must("hotlift get --json | jq -r .split.value")->out);
}

#define AS_IF_MODULE_WERE_0_1                                         \
	"echo 0.1.0 >/tmp/version && unshare -m sh -c 'mount --bind " \
	"/tmp/version /sys/module/hotlift/version && $HOTLIFT "

GUEST_TEST(cli, a_module_of_another_release_is_used_and_is_named_when_it_refuses)
{
	module_load("");
	EXPECT_EQ(NULL, strstr(shell("hotlift set newfangled=1")->err, "release"));
	EXPECT_CONTAINS(shell(AS_IF_MODULE_WERE_0_1 "set newfangled=1'")->err, "release 0.1.0");
	shell_must(AS_IF_MODULE_WERE_0_1 "set threshold=300'");
}

GUEST_TEST(cli, run_hands_over_arguments_budget_and_exit_code)
{
	module_load("manage=enrolled");
	EXPECT_STREQ("[--help][a b]", shell_must("hotlift run -- printf [%%s] --help 'a b'")->out);
	EXPECT_EQ(42, shell("hotlift run -- sh -c 'exit 42'")->exit_code);
	EXPECT_STREQ(
		"[8388608,1048576,7]\n",
		shell_must("hotlift run --fast-limit 8M --fast-min 1M --priority 7 -- "
			   "hotlift status --json | jq -c '.workloads[] | select(.priority == 7) | "
			   "[.fast_limit_bytes, .fast_min_bytes, .priority]'")
			->out);
}

GUEST_TEST(cli, status_tells_where_memory_and_accesses_are)
{
	static const char *const topics[] = { "fast",	  "slow",      "clean",	  "dirty",
					      "victim",	  "threshold", "benefit", "Scan",
					      "promoted", "demoted",   "Shadows", "avoided" };
	struct workload *workload = workload_start(32, BACKING_ANON, SLOW_NODE);
	struct page_set hot = contiguous(0, 8 * PAGES_PER_MIB);
	const char *text;
	char pid[16];

	workload_run(workload, reading(hot));
	module_load("policy=static threshold=4095 " EAGER);
	EXPECT_TRUE(EVENTUALLY(status_satisfies(
		"$w.slow_bytes >= 32 * 1048576 and $w.slow_accesses > 4 * $w.fast_accesses",
		workload->pid)));

	module_set("threshold", "100");
	ASSERT_TRUE(reaches(workload, hot, FAST_NODE, 100));
	/* Its libraries and stack add a few MiB. */
	EXPECT_TRUE(EVENTUALLY(status_satisfies(
		"($w.fast_bytes / 1048576 | . >= 8 and . < 12) and "
		"($w.slow_bytes / 1048576 | . >= 24 and . < 28) and "
		"$w.fast_accesses > 4 * $w.slow_accesses and .moves.promoted_pages >= 2048 and "
		".pairs[0].fast_node.id == 0 and .pairs[0].slow_nodes[0].id == 1 and "
		".pairs[0].threshold == 100 and .scan.cpu_ns > 0 and .shadows.held_pages > 0",
		workload->pid)));

	text = shell_must("hotlift status --verbose")->out;
	snprintf(pid, sizeof(pid), " %d ", workload->pid);
	EXPECT_CONTAINS(text, pid);
	for (int i = 0; i < ARRAY_SIZE(topics); i++)
		EXPECT_CONTAINS(text, topics[i]);
}

static long take_name(struct buffer *unused, long name)
{
	return prctl(PR_SET_NAME, name);
}

static bool is_plain_text(const char *text)
{
	for (const char *at = text; *at; at++)
		if (iscntrl(*at) && *at != '\n')
			return false;
	return setlocale(LC_CTYPE, "C.UTF-8") && mbstowcs(NULL, text, 0) != (size_t)-1;
}

GUEST_TEST(cli, awkward_names_break_neither_json_nor_the_terminal)
{
	static const char *const names[] = { "\"},{\\", "a\nFORGED\r\t", "\033[2J%s%n",
					     "\xff\xc3(" };
	struct workload *workloads[ARRAY_SIZE(names)];
	const char *text;

	module_load("manage=enrolled");
	for (int i = 0; i < ARRAY_SIZE(names); i++) {
		workloads[i] = workload_spawn();
		ASSERT_EQ(0, workload_call(workloads[i], take_name, (long)names[i]));
		module_enrol(workloads[i]);
	}
	cgroup_create("/\033]0;\xfe\"");
	shell_must("hotlift add --cgroup '/\033]0;\xfe\"'");

	text = shell_must("hotlift status")->out;
	EXPECT_TRUE(is_plain_text(text));
	EXPECT_CONTAINS(text, "FORGED");
	EXPECT_FALSE(strstr(text, "\nFORGED"));

	EXPECT_TRUE(is_plain_text(shell_must("hotlift status --json")->out));
	/* All but the last are UTF-8, and must come through unchanged. */
	for (int i = 0; i < ARRAY_SIZE(names) - 1; i++)
		EXPECT_STREQ(
			names[i],
			shell_must(
				"hotlift status --json | jq -j '.workloads[] | select(.pid == %d).name'",
				workloads[i]->pid)
				->out);
}

TEST_HARNESS_MAIN
