// SPDX-License-Identifier: GPL-2.0
/* The real program, in ways that change nothing even where the module is loaded. */
#include "hotlift_version.h"
#include "support.h"

static struct outcome hotlift(const char *arguments, const char *redirections)
{
	char command[256];

	snprintf(command, sizeof(command), "\"$HOTLIFT\" %s %s", arguments, redirections);
	return shell(command);
}

static struct outcome hotlift_stderr(const char *arguments)
{
	return hotlift(arguments, "2>&1 >/dev/null");
}

TEST(misuse_exits_with_2_and_names_the_cause)
{
	static const char *const misuses[][2] = {
		{ "", "no command" },
		{ "frobnicate", "unknown command 'frobnicate'" },
		{ "--frobnicate", "unknown option" },
		{ "status --yaml", "no option '--yaml'" },
		{ "status -xy", "no option '-x'" },
		{ "status now", "unexpected argument 'now'" },
		{ "status --what-if lots", "such as 64G, not 'lots'" },
		{ "status $(yes -- --what-if=1 | head -17)", "at most 16" },
		{ "top --interval 0", "from 0.05 to 86400, not '0'" },
		{ "top --interval nan", "not 'nan'" },
		{ "top --count 0", "from 1, not '0'" },
		{ "heatmap", "--pid N or --cgroup PATH" },
		{ "heatmap --pid 1 --svg /dev/null --count 1001", "at most 1000" },
		{ "trace --summary --pages", "only one of" },
		{ "trace --duration 1h", "--duration takes seconds" },
		{ "doctor now", "unexpected argument 'now'" },
		{ "add", "--pid N or --cgroup PATH" },
		{ "add --pid", "--pid needs a value" },
		{ "add --pid 0", "not '0'" },
		{ "add --pid 2147483648", "not '2147483648'" },
		{ "add --cgroup ''", "takes a path" },
		{ "add --pid 1 --cgroup /", "only one" },
		{ "add --fast-limit lots", "'auto' or 'none', not 'lots'" },
		{ "add --fast-min 16E", "too large" },
		{ "add --priority 1001", "0 to 1000" },
		{ "remove --priority 1", "no option '--priority'" },
		{ "run --", "needs a command" },
		{ "set", "needs KEY=VALUE" },
		{ "set =1", "'=1' is not KEY=VALUE" },
		{ "set key=", "'key=' is not KEY=VALUE" },
		{ "'\033[2J'", "'\\x1b[2J'" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(misuses); i++) {
		struct outcome outcome = hotlift_stderr(misuses[i][0]);

		EXPECT_EQ(2, outcome.exit_code);
		EXPECT_CONTAINS(outcome.output, misuses[i][1]);
	}
}

TEST(help_fits_80_columns)
{
	static const char *const requests[] = { "--help",	"status -h",	 "run --help",
						"add --help",	"remove --help", "get --help",
						"set --help",	"top --help",	 "heatmap --help",
						"trace --help", "doctor --help" };

	for (size_t i = 0; i < ARRAY_SIZE(requests); i++) {
		struct outcome outcome = hotlift(requests[i], "");
		char *rest = outcome.output;

		EXPECT_EQ(0, outcome.exit_code);
		EXPECT_CONTAINS(outcome.output, "Usage: hotlift ");
		while (rest)
			EXPECT_GE(80, strlen(strsep(&rest, "\n")));
	}
}

TEST(version_is_printed_or_its_loss_reported)
{
	struct outcome printed = hotlift("--version", "");
	struct outcome lost = hotlift("--version", "2>&1 >/dev/full");

	EXPECT_STREQ("hotlift " HOTLIFT_VERSION "\n", printed.output);
	EXPECT_EQ(1, lost.exit_code);
	EXPECT_CONTAINS(lost.output, "cannot write");
}

TEST(status_says_how_to_load_an_absent_module)
{
	struct outcome outcome = hotlift_stderr("status");

	if (!access("/sys/module/hotlift", F_OK)) {
		EXPECT_EQ(0, outcome.exit_code);
		return;
	}
	EXPECT_EQ(1, outcome.exit_code);
	EXPECT_CONTAINS(outcome.output, "the module is not loaded");
}

TEST_HARNESS_MAIN
