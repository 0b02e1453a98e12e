// SPDX-License-Identifier: GPL-2.0
/* hotlift top on a real terminal, which tmux provides. */
#include "views.h"

#define TMUX "tmux -S /tmp/tmux -f /dev/null "

GUEST_FIXTURE(top)

/* Waits for the screen to match @pattern, in which a newline is \n. */
static bool shows(const char *pattern)
{
	if (EVENTUALLY(!shell(TMUX "capture-pane -p | tee /tmp/screen | grep -qzP '%s'", pattern)
				->exit_code))
		return true;
	printf("# no \"%s\" in:\n%s", pattern, shell("sed 's/^/# /' /tmp/screen")->out);
	return false;
}

GUEST_TEST(top, follows_the_moves_the_keys_and_a_reload)
{
	struct workload *large = workload_start(24, BACKING_ANON, SLOW_NODE);
	struct workload *busy = workload_start_hot(12, BACKING_ANON);

	workload_call(busy, take_awkward_name, 0);
	module_load(EAGER " manage=enrolled dry_run=on rate_limit_mib=1");
	module_enrol(large);
	module_enrol(busy);
	shell_must(TMUX "new-session -d -x 80 -y 24 'hotlift top; echo status $?; read _'");
	EXPECT_TRUE(shows("Dry run +it would promote [1-9].*\\n.*\\n\\nWORKLOAD.*LIMIT\\n"
			  "\\Q" AWKWARD_NAME_SHOWN "\\E .*\\ntop "));
	shell_must(TMUX "send-keys m");
	EXPECT_TRUE(shows("LIMIT\\ntop .*\\n\\Q" AWKWARD_NAME_SHOWN "\\E "));

	module_set("dry_run", "off");
	EXPECT_TRUE(
		shows("fast 0 .* threshold \\d+\\nslow 1 .*\\nMoves +[1-9][\\d.]*[KM]/s promoted"));
	shell_must("cp /tmp/screen /run/job/top.txt");

	/* A small window cuts lines short, and wraps none. */
	shell_must(TMUX "resize-window -x 40 -y 10");
	EXPECT_TRUE(
		shows("^hotlift .*\\nfast 0 .*\\nslow 1 .*\\nMoves .*\\n(.*\\n){5}q quits.*\\n$"));
	shell_must(TMUX "resize-window -x 80 -y 24");

	module_unload();
	EXPECT_TRUE(shows("not loaded"));
	module_load("");
	EXPECT_TRUE(shows("WORKLOAD"));
	shell_must(TMUX "send-keys q");
	EXPECT_TRUE(shows("^status 0\\n"));
	shell_must(TMUX "send-keys Enter");
}

TEST_HARNESS_MAIN
