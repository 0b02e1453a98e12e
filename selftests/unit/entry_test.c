// SPDX-License-Identifier: GPL-2.0
/* A directory's use counts, the room for a miss, and its rate limits. */
#include "policy/bucket.h"
#include "policy/entry.h"
#include "support.h"

TEST(a_page_is_held_until_its_last_task_ends)
{
	struct hl_pages pages = { .kept = 0xff, .pinned = 0x80 };

	hl_pages_hold(&pages, 0x0f);
	hl_pages_hold(&pages, 0x3c);
	EXPECT_EQ(0x40, hl_pages_evictable(&pages));
	hl_pages_release(&pages, 0x0f);
	EXPECT_EQ(0x43, hl_pages_evictable(&pages));
	hl_pages_release(&pages, 0x3c);
	EXPECT_EQ(0x7f, hl_pages_evictable(&pages));
}

TEST(the_scanner_keeps_shared_and_absent_pages_and_fast_ones_beyond_the_allowance)
{
	struct hl_pages pages = { .named = 0x1f,
				  .found = { .fast = 0x23, .slow = 0x44, .foreign = 0x08 },
				  .kept = 0x01 };

	EXPECT_EQ(0x05, hl_pages_owned(&pages));
}

TEST(masks_are_cut_from_the_top)
{
	EXPECT_EQ(0x14, hl_mask_first(0xf14, 2));
	EXPECT_EQ(0, hl_mask_first(0xf14, 0));
	EXPECT_EQ(~0ULL, hl_mask_first(~0ULL, 512));
}

TEST(evicting_the_shortfall_makes_a_miss_fit)
{
	srand48(1);
	for (int round = 0; round < 10000; round++) {
		const struct hl_miss miss = { below(64), below(64), below(160), below(100) };
		u32 shortfall = hl_miss_shortfall(&miss);

		for (u32 evicted = 0; evicted <= shortfall; evicted++) {
			struct hl_miss after = { miss.fetch, miss.adopt,
						 miss.allowance_room + evicted,
						 miss.node_room + evicted };

			hl_miss_cut_to_fit(&after);
			ASSERT_EQ(evicted == shortfall,
				  after.fetch == miss.fetch && after.adopt == miss.adopt);
			ASSERT_LE(after.fetch + after.adopt, after.allowance_room);
			ASSERT_LE(after.fetch, after.node_room);
		}
	}
}

TEST(a_directory_over_its_allowance_gives_two_for_one_and_takes_nothing)
{
	struct hl_miss miss = { .fetch = 10, .allowance_room = -1000, .node_room = 1000 };

	EXPECT_EQ(20, hl_miss_shortfall(&miss));
	hl_miss_cut_to_fit(&miss);
	EXPECT_EQ(0, miss.fetch);
}

TEST(a_bucket_allows_its_burst_and_then_its_rate)
{
	struct hl_bucket bucket = {};
	int taken = 0;

	for (u64 now_ns = 5000; now_ns < 6000; now_ns++)
		taken += hl_bucket_take(&bucket, now_ns, 10, 100);
	EXPECT_EQ((1000 + 100) / 10, taken);
}

TEST_HARNESS_MAIN
