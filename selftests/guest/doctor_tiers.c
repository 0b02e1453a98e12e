// SPDX-License-Identifier: GPL-2.0
/* On any topology, the tiers that hotlift doctor foretells are those that the module finds. */
#include "views.h"

#define TIERS "[.source, (.nodes[] | select(.tier != \"none\") | \"\\(.id)=\\(.tier)\")]"
#define NODES_OF_PAIR \
	"\"\\(.fast_node.id, .other_fast_nodes[].id)=fast\", \"\\(.slow_nodes[].id)=slow\""
#define PAIRS "[.pairs[0].source] + ([.pairs[] | " NODES_OF_PAIR "] | sort)"

GUEST_FIXTURE(doctor)

GUEST_TEST(doctor, foretells_the_modules_tiers)
{
	int exit_code = shell("hotlift doctor --json >/tmp/before")->exit_code;
	char foretold[256];

	snprintf(foretold, sizeof(foretold), "%.200s", JQ("/tmp/before", ".[0] | " TIERS " | @sh"));
	printf("# %s\n", foretold);
	if (!module_try_load("")) {
		shell_must("hotlift status --json >/tmp/status");
		EXPECT_STREQ(foretold, JQ("/tmp/status", ".[0] | " PAIRS " | @sh"));
		EXPECT_EQ(0, exit_code);
		return;
	}
	EXPECT_STREQ("'none'", foretold);
	EXPECT_EQ(EXIT_FAILURE, exit_code);
	/* It advises parameters with which the module does load. */
	module_load(
		JQ("/tmp/before", ".[0].findings[0].command | ltrimstr(\"modprobe hotlift \")"));
	shell_must("hotlift doctor");
}

TEST_HARNESS_MAIN
