// SPDX-License-Identifier: GPL-2.0
/* What hotlift trace prints of given records. The guest test has the BPF program. */
#include "commands.h"
#include "trace/names.h"
#include "trace/stream.h"
#include "trace/summary.h"

static const struct trace_record promotion = {
	.event = { .batch_ns = 3500000000,
		   .latency_ns = 250000,
		   .address = 0x7f0000001000,
		   .pages = 1,
		   .from_node = 1,
		   .to_fast = true },
	.pid = 42,
	.name = "db",
};

static void print_records(struct stream stream, const struct trace_record *records, size_t count)
{
	stream.started_ns = 2000000000;
	for (size_t i = 0; i < count; i++)
		stream_add(&records[i], &stream);
	stream_flush(&stream);
}

TEST(pages_of_a_batch_that_fared_alike_share_a_line)
{
	struct trace_record records[] = { promotion, promotion, promotion, promotion, promotion };

	records[2].bounced_pages = 1;
	records[3].event.skip = HOTLIFT_SKIP_A_NO_ROOM;
	records[4].event.batch_ns = 1;
	CAPTURE(print_records((struct stream){}, records, ARRAY_SIZE(records)));
	EXPECT_STREQ(
		"   1.500      42 db              promote   12K hot       250 us 1>0 4.0K back\n"
		"   1.500      42 db              promote  4.0K hot            - stayed no_room\n"
		"   0.000      42 db              promote  4.0K hot       250 us 1>0\n",
		output);

	CAPTURE(print_records((struct stream){ .each_page = true }, records, 2));
	EXPECT_CONTAINS(output, "7f0000001000    promote  4.0K hot       250 us 1>0\n   1.500");
}

TEST(what_is_not_known_is_null)
{
	const struct trace_record lost = {
		.event = { .pages = 512,
			   .from_node = -1,
			   .to_node = -1,
			   .reason = HOTLIFT_REASON_VICTIM,
			   .skip = HOTLIFT_SKIP_A_GONE },
	};

	CAPTURE(print_records((struct stream){ .json = true }, &lost, 1));
	EXPECT_STREQ("{\"time_ns\":0,\"pid\":null,\"name\":\"\",\"address\":null,\"pages\":512,"
		     "\"move\":\"demote\",\"reason\":\"victim\",\"result\":\"gone\","
		     "\"from_node\":null,\"to_node\":null,\"latency_ns\":null,"
		     "\"onto_shadow\":false,\"bounced_pages\":0}\n",
		     output);
}

TEST(an_awkward_name_stays_text)
{
	struct trace_record record = promotion;

	strcpy(record.name, "\033[2J\n\"\xff\1\2\3\4\5\6\7");
	record.pid = 4194304;
	record.event.skip = HOTLIFT_SKIP_A_MEMPOLICY;
	CAPTURE(print_records((struct stream){}, &record, 1));
	EXPECT_CONTAINS(output, " ...\\x05\\x06\\x07 ");
	EXPECT_GE(80, widest_line());
	CAPTURE(print_records((struct stream){ .json = true }, &record, 1));
	EXPECT_CONTAINS(output, "\"name\":\"\\u001b[2J\\n\\\"\ufffd\\u0001");
}

TEST(every_code_has_a_word_and_a_newer_one_its_number)
{
	for (int reason = 0; reason < __HOTLIFT_REASON_COUNT; reason++)
		EXPECT_TRUE(islower(*name_of_reason(reason).text));
	for (int skip = HOTLIFT_SKIP_A_CPUSET; skip < __HOTLIFT_SKIP_A_COUNT; skip++)
		EXPECT_TRUE(islower(*name_of_skip(skip).text));
	EXPECT_STREQ("31", name_of_reason(31).text);
	EXPECT_STREQ("255", name_of_skip(255).text);
}

TEST(the_summary_has_reasons_causes_bounces_and_latencies)
{
	const struct summary summary = {
		.totals = { .moved[true] = { [HOTLIFT_REASON_HOT] = 256,
					     [HOTLIFT_REASON_TASK] = 512 },
			    .moved[false][HOTLIFT_REASON_LIMIT] = 3,
			    .skipped[HOTLIFT_SKIP_A_PINNED] = 5,
			    .latency = { [LATENCY_BUCKETS - 3] = 770, [LATENCY_BUCKETS - 1] = 1 },
			    .bounced = 2 },
		.bounce_ns = 60000000000,
	};

	CAPTURE(summary_print_text(&summary));
	EXPECT_CONTAINS(output, "Promoted      3.0M\n  hot         1.0M\n  task        2.0M\n");
	EXPECT_CONTAINS(output, "Stayed         20K\n  pinned       20K\n");
	EXPECT_CONTAINS(output, "8.0K moved back within 60 s");
	EXPECT_CONTAINS(output, "4.2 s  4.0K #\n");
	EXPECT_GE(80, widest_line());

	CAPTURE(summary_print_json(&summary));
	EXPECT_STREQ("{\"hot\":256,\"task\":512}", json_at("/promoted_pages"));
	EXPECT_NUMBER(3, "/demoted_pages/limit");
	EXPECT_NUMBER(5, "/skipped_pages/pinned");
	EXPECT_NUMBER(2, "/bounced_pages");
	EXPECT_STREQ("[{\"below_ns\":2097152000,\"pages\":770},{\"below_ns\":null,\"pages\":1}]",
		     json_at("/latency"));
}

TEST_HARNESS_MAIN
