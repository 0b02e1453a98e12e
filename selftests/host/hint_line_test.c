// SPDX-License-Identifier: GPL-2.0
#include "relay/hint_line.h"
#include "support.h"

static struct hint_line line;
static struct refusal refusal;

static int parse(const char *text)
{
	static char copy[HINT_MAX_LINE_BYTES];

	snprintf(copy, sizeof(copy), "%s", text);
	return hint_line_parse(copy, &line, &refusal);
}

TEST(a_task_has_a_name_a_type_and_arguments)
{
	ASSERT_EQ(0, parse(" Task\tT1 gemm IN 0x1000:4K inout 8192:0x100:16:1MiB out 1:1 # done"));
	EXPECT_EQ(VERB_TASK, line.verb);
	EXPECT_STREQ("T1", line.task);
	EXPECT_STREQ("gemm", line.type);
	ASSERT_EQ(3, line.range_count);
	EXPECT_EQ((void *)0x1000, line.ranges[0].start);
	EXPECT_EQ(4096, line.ranges[0].length);
	EXPECT_EQ(HOTLIFT_IN, line.ranges[0].access);
	EXPECT_EQ((void *)8192, line.ranges[1].start);
	EXPECT_EQ(256, line.ranges[1].length);
	EXPECT_EQ(16, line.ranges[1].rows);
	EXPECT_EQ(1 << 20, line.ranges[1].stride);
	EXPECT_EQ(HOTLIFT_INOUT, line.ranges[1].access);
	EXPECT_EQ(HOTLIFT_OUT, line.ranges[2].access);
}

TEST(bounds_are_hexadecimal_as_in_maps)
{
	ASSERT_EQ(0, parse("\ufeffpin 00400000-00402000 0x7F00-0x7f10"));
	EXPECT_EQ(VERB_PIN, line.verb);
	EXPECT_EQ((void *)0x400000, line.ranges[0].start);
	EXPECT_EQ(0x2000, line.ranges[0].length);
	EXPECT_EQ(0x10, line.ranges[1].length);
}

TEST(bad_lines_are_refused_with_their_cause)
{
	static const char *const lines[][2] = {
		{ "warm 1:1", "'warm' is none of" },
		{ "hot", "hot needs a range" },
		{ "hot 1", "'1' is not a range" },
		{ "hot 1:1:2", "not a range" },
		{ "hot 1:1:0:1", "not a range" },
		{ "hot 1:1:4294967296:1", "not a range" },
		{ "hot 1:1:1:1:1", "not a range" },
		{ "hot 00400000:4K", "not a range" },
		{ "hot 7f00:4K", "not a range" },
		{ "hot 0x:1", "not a range" },
		{ "hot 0x10000000000000000:1", "not a range" },
		{ "hot 2000-1000", "not a range" },
		{ "hot -1:1", "not a range" },
		{ "hot 0x1000:4 M", "'M' is not a range" },
		{ "task", "name must be a word" },
		{ "task 1", "type must be a word" },
		{ "task 1 in 1:1", "a name and a type before 'in'" },
		{ "task 1 t 1:1", "expected in, out or inout" },
		{ "task 1 t in", "not a range" },
		{ "end 1 2", "unexpected '2'" },
		{ "pid 0", "pid takes a number" },
		{ "pid 4294967297", "pid takes a number" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(lines); i++) {
		EXPECT_EQ(-EINVAL, parse(lines[i][0]))
		TH_LOG("'%s'", lines[i][0]);
		EXPECT_CONTAINS(refusal.why, lines[i][1]);
	}
}

TEST(ranges_and_names_are_bounded)
{
	char text[HINT_MAX_LINE_BYTES] = "cold";

	for (int i = 0; i < HOTLIFT_MAX_HINT_RANGES; i++)
		strcat(text, " 1:1");
	EXPECT_EQ(0, parse(text));
	EXPECT_EQ(-E2BIG, parse(strcat(text, " 1:1")));
	sprintf(text, "end %0*d", HINT_MAX_NAME_BYTES, 0);
	EXPECT_EQ(0, parse(text));
	EXPECT_EQ(-EINVAL, parse(strcat(text, "0")));
}

TEST_HARNESS_MAIN
