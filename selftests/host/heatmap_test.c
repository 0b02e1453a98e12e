// SPDX-License-Identifier: GPL-2.0
/* hotlift heatmap on an address space that the fake module makes up. */
#include <sys/mman.h>
#include <sys/param.h>
#include <sys/prctl.h>

#include "commands.h"

#define MIB (1ULL << 20)
#define PAGE_BYTES 4096
/* Few, so that a heatmap comes in parts and cells are cut in two. */
#define PAGES_PER_PART 1000

static struct {
	uint64_t start;
	uint64_t pages;
	uint64_t stride; /* in pages */
	int errors[8]; /* for each sample */
	int samples;
} space = { .start = 1ULL << 40, .pages = 8192, .stride = 1 };

static uint64_t address_of(uint64_t page)
{
	return space.start + page * space.stride * PAGE_BYTES;
}

/* The first quarter is hot and fast, and the last has not been sampled. */
static void add_page(uint64_t *cell, uint64_t page)
{
	bool hot = page < space.pages / 4;

	cell[hot ? HOTLIFT_CELL_A_FAST_PAGES : HOTLIFT_CELL_A_SLOW_PAGES]++;
	cell[HOTLIFT_CELL_A_SAMPLED_PAGES] += page < space.pages / 4 * 3;
	cell[HOTLIFT_CELL_A_FAST_HEAT] += hot ? 256 : 0;
}

static int answer(enum hotlift_cmd command)
{
	uint64_t cell_bytes = nla_get_u64(fake_module_last_attr(HOTLIFT_HEATMAP_A_CELL_BYTES));
	uint64_t start = nla_get_u64(fake_module_last_attr(HOTLIFT_HEATMAP_A_START));
	uint64_t page = start ? (start - space.start) / space.stride / PAGE_BYTES : 0;
	uint64_t end = MIN(page + PAGES_PER_PART / MIN(space.stride, 4), space.pages);
	struct nl_msg *reply = fake_module_reply(command);

	if (!start && cell_bytes < HOTLIFT_MAX_CELL_BYTES && space.errors[space.samples++])
		return space.errors[space.samples - 1];
	while (page < end) {
		uint64_t cell[MOST_FIGURES] = { [HOTLIFT_CELL_A_START] = address_of(page) &
									 -cell_bytes };

		while (page < end && (address_of(page) & -cell_bytes) == cell[HOTLIFT_CELL_A_START])
			add_page(cell, page++);
		put_figures(reply, HOTLIFT_HEATMAP_A_CELL, cell);
	}
	if (end < space.pages)
		nla_put_u64(reply, HOTLIFT_HEATMAP_A_START, address_of(end));
	return 0;
}

FIXTURE(heatmap) {
	char pid[32];
	char svg[32];
	int svg_fd;
};

FIXTURE_SETUP(heatmap)
{
	fake_module_answer_with(answer);
	snprintf(self->pid, sizeof(self->pid), "--pid=%d", getpid());
	self->svg_fd = memfd_create("svg", 0);
	snprintf(self->svg, sizeof(self->svg), "/dev/fd/%d", self->svg_fd);
}

FIXTURE_TEARDOWN(heatmap)
{
	close(self->svg_fd);
}

#define HEATMAP(...) RUN(heatmap_command, self->pid, "--interval=0.05", __VA_ARGS__, NULL)

static struct outcome query(const char *file, const char *expression)
{
	char command[256];

	snprintf(command, sizeof(command), "xmllint --xpath '%s' %s", expression, file);
	return shell(command);
}

static int rows(void)
{
	int count = 0;

	for (const char *at = output; (at = strstr(at, "%\n")); at++)
		count++;
	return count;
}

TEST_F(heatmap, a_row_has_heat_beside_tier)
{
	ASSERT_EQ(0, HEATMAP("--count=3"));
	EXPECT_CONTAINS(output, "\n   0.0 @@@@@@@@+................???????? "
				"FFFFFFFF2........................ 100%\n");
	EXPECT_EQ(3, rows());
	EXPECT_GE(80, widest_line());
}

TEST_F(heatmap, cells_that_come_in_parts_are_joined)
{
	ASSERT_EQ(0, HEATMAP("--count=1", "--json"));
	EXPECT_NUMBER(16 * PAGE_BYTES, "/cell_bytes");
	EXPECT_NUMBER(address_of(992), "/cells/62/start");
	EXPECT_NUMBER(16, "/cells/62/fast_pages");
	EXPECT_NUMBER(16 * 256, "/cells/62/fast_heat");
	EXPECT_NUMBER(16, "/cells/511/slow_pages");
	EXPECT_STREQ("absent", json_at("/cells/512"));
}

TEST_F(heatmap, pages_far_apart_get_larger_cells)
{
	space.stride = 64;
	ASSERT_EQ(0, HEATMAP("--count=1", "--json"));
	EXPECT_NUMBER(2 * MIB, "/cell_bytes");
	EXPECT_NUMBER(8, "/cells/1023/slow_pages");
}

TEST_F(heatmap, a_process_without_pages_is_an_empty_picture)
{
	space.pages = 0;
	ASSERT_EQ(0, HEATMAP("--count=2", "--svg", self->svg));
	EXPECT_STREQ("0\n", query(self->svg, "count(//*[@id=\"Heat\"]/*)").output);
}

TEST_F(heatmap, a_busy_process_is_asked_again_and_its_end_draws_the_picture)
{
	space.errors[1] = -EBUSY;
	space.errors[3] = -ESRCH;
	ASSERT_EQ(0, HEATMAP("--count=5", "--svg", self->svg));
	EXPECT_EQ(2, rows());
	/* Each sample has a hot, a cold and an unsampled stretch; and a fast and a slow one. */
	EXPECT_STREQ("6\n", query(self->svg, "count(//*[@id=\"Heat\"]/*)").output);
	EXPECT_STREQ("4\n", query(self->svg, "count(//*[@id=\"Tier\"]/*)").output);
	EXPECT_STREQ("110\n", query(self->svg, "string(//*[@id=\"Tier\"]/*/@height)").output);
}

TEST_F(heatmap, names_stay_text)
{
	int file = memfd_create("]]></g>\033\xff", 0);
	char *mapped = mmap(NULL, space.pages * PAGE_BYTES, PROT_READ, MAP_SHARED, file, 0);
	struct outcome text;

	ASSERT_NE(MAP_FAILED, mapped);
	space.start = (uintptr_t)mapped;
	prctl(PR_SET_NAME, "<&\033\n\xef\xbf\xbf");
	ASSERT_EQ(0, HEATMAP("--count=1", "--svg", self->svg));
	EXPECT_CONTAINS(output, "<&\\x1b\\x0a\\xef\\xbf\\xbf (");
	EXPECT_CONTAINS(output, "32M  /memfd:]]></g>\\x1b\\xff (deleted)");
	text = query(self->svg, "string(/)");
	EXPECT_EQ(0, text.exit_code);
	EXPECT_CONTAINS(text.output, "\\x1b\\x0a\\xef\\xbf\\xbf (");
	EXPECT_CONTAINS(text.output, ">\\x1b\\xff (deleted)");

	prctl(PR_SET_NAME, "<a>&amp;");
	ASSERT_EQ(0, HEATMAP("--count=1", "--svg", self->svg));
	text = query(self->svg, "string(/)");
	EXPECT_CONTAINS(text.output, "<a>&amp; (");
}

TEST_F(heatmap, a_failure_keeps_the_old_picture_and_is_reported)
{
	ASSERT_EQ(3, write(self->svg_fd, "old", 3));
	space.errors[0] = -EPERM;
	EXPECT_EQ(EXIT_FAILURE, HEATMAP("--svg", self->svg));
	EXPECT_EQ(3, lseek(self->svg_fd, 0, SEEK_END));
	EXPECT_EQ(EXIT_FAILURE, HEATMAP("--svg", "/dev/null/picture.svg"));
	EXPECT_STREQ("", output);
	EXPECT_EQ(EXIT_FAILURE, HEATMAP("--count=1", "--svg", "/dev/full"));
}

TEST_HARNESS_MAIN
