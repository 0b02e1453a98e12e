// SPDX-License-Identifier: GPL-2.0
#include "support.h"
#include "units.h"

TEST(sizes_take_binary_suffixes)
{
	static const struct {
		const char *text;
		uint64_t bytes;
	} sizes[] = {
		{ "0", 0 },
		{ "4096", 4096 },
		{ "010", 10 },
		{ "7B", 7 },
		{ "1k", 1024 },
		{ "64M", 64 << 20 },
		{ "64MB", 64 << 20 },
		{ "64MiB", 64 << 20 },
		{ "1024 M", 1 << 30 },
		{ "1.5 gib", 3ULL << 29 },
		{ "1.5G", 3ULL << 29 },
		{ "0.1K", 102 },
		{ "2T", 2ULL << 40 },
		{ "15.99999999999999999999999E", UINT64_MAX },
		{ "18446744073709551615", UINT64_MAX },
	};

	for (size_t i = 0; i < ARRAY_SIZE(sizes); i++) {
		uint64_t bytes = 1;

		EXPECT_EQ(0, units_parse_size(sizes[i].text, &bytes));
		EXPECT_EQ(sizes[i].bytes, bytes);
	}
}

TEST(misspelt_sizes_are_refused)
{
	static const char *const texts[] = { "",   "M",	   "-1",   "+1",  " 1",	   "1 024",
					     "1.", "1.M",  ".5G",  "1.5", "1X",	   "1MM",
					     "1i", "1Mii", "0x10", "1e3", "1.2.3G" };
	uint64_t bytes;

	for (size_t i = 0; i < ARRAY_SIZE(texts); i++) {
		EXPECT_EQ(-EINVAL, units_parse_size(texts[i], &bytes))
		TH_LOG("'%s'", texts[i]);
	}
}

TEST(sizes_do_not_wrap)
{
	uint64_t bytes;

	EXPECT_EQ(-ERANGE, units_parse_size("18446744073709551616", &bytes));
	EXPECT_EQ(-ERANGE, units_parse_size("16E", &bytes));
	EXPECT_EQ(-ERANGE, units_parse_size("16777216T", &bytes));
	EXPECT_EQ(0, units_parse_size("16777215T", &bytes));
}

TEST(numbers_are_decimal_and_bounded)
{
	uint64_t number;

	ASSERT_EQ(0, units_parse_number("1000", 1000, &number));
	EXPECT_EQ(1000, number);
	EXPECT_EQ(-ERANGE, units_parse_number("1001", 1000, &number));
	EXPECT_EQ(-ERANGE, units_parse_number("99999999999999999999", UINT64_MAX, &number));
	EXPECT_EQ(-EINVAL, units_parse_number("-1", UINT64_MAX, &number));
	EXPECT_EQ(-EINVAL, units_parse_number("1k", 1000, &number));
	EXPECT_EQ(-EINVAL, units_parse_number("", 1000, &number));
}

#define EXPECT_FIGURE(expected, value)               \
	do {                                         \
		struct figure figure = (value);      \
		EXPECT_STREQ(expected, figure.text); \
	} while (0)

TEST(figures_round_into_the_next_unit)
{
	EXPECT_FIGURE("1023B", units_size(1023));
	EXPECT_FIGURE("1.5G", units_size(3ULL << 29));
	EXPECT_FIGURE("1.0M", units_size((1 << 20) - 1));
	EXPECT_FIGURE("10K", units_size(10230));
	EXPECT_FIGURE("16E", units_size(UINT64_MAX));
	EXPECT_FIGURE("99999", units_count(99999));
	EXPECT_FIGURE("100k", units_count(100000));
	EXPECT_FIGURE("-1.5 ms", units_duration(-1500000));
	EXPECT_FIGURE("75%", units_share(3, 1));
	EXPECT_FIGURE("50%", units_share(UINT64_MAX, UINT64_MAX));
	EXPECT_FIGURE("-", units_share(0, 0));
}

TEST_HARNESS_MAIN
