// SPDX-License-Identifier: GPL-2.0
#include <locale.h>

#include "support.h"
#include "text.h"

#define BAD "\xef\xbf\xbd"

#define EXPECT_TEXT(expected, call)           \
	do {                                  \
		char *text = (call);          \
		EXPECT_STREQ(expected, text); \
		free(text);                   \
	} while (0)

TEST(json_keeps_valid_utf8)
{
	const char *valid = "a\n\x7f\u00e9\u0800\ud7ff\ue000\U00010000\U0010ffff";

	EXPECT_TEXT(valid, text_for_json(valid));
}

TEST(json_replaces_each_stray_byte)
{
	EXPECT_TEXT("a" BAD "z", text_for_json("a\xffz"));
	EXPECT_TEXT(BAD, text_for_json("\x80"));
	EXPECT_TEXT(BAD BAD, text_for_json("\xe2\x82")); /* cut short, as command names are */
	EXPECT_TEXT(BAD BAD, text_for_json("\xc0\xaf")); /* overlong */
	EXPECT_TEXT(BAD BAD BAD, text_for_json("\xed\xa0\x80")); /* a surrogate */
	EXPECT_TEXT(BAD BAD BAD BAD, text_for_json("\xf4\x90\x80\x80")); /* past U+10FFFF */
}

TEST(a_terminal_gets_no_controls)
{
	ASSERT_TRUE(setlocale(LC_CTYPE, "C.UTF-8"));
	EXPECT_TEXT("caf\u00e9 %s", text_for_terminal("caf\u00e9 %s"));
	EXPECT_TEXT("\\x1b[2J\\x0a\\x7f", text_for_terminal("\033[2J\n\x7f"));
	EXPECT_TEXT("\\xc2\\x9b", text_for_terminal("\xc2\x9b"));
	EXPECT_TEXT("\\xe2\\x80\\x8f", text_for_terminal("\u200f"));
	EXPECT_TEXT("\\xff\\xe2\\x82", text_for_terminal("\xff\xe2\x82"));
	EXPECT_TEXT("\\\\x41", text_for_terminal("\\x41"));
}

TEST(an_ascii_terminal_gets_ascii)
{
	EXPECT_TEXT("caf\\xc3\\xa9", text_for_terminal("caf\u00e9"));
}

TEST(a_column_has_its_width)
{
	ASSERT_TRUE(setlocale(LC_CTYPE, "C.UTF-8"));
	EXPECT_TEXT("abc     ", text_for_column("abc", 8));
	EXPECT_TEXT("abcdefgh", text_for_column("abcdefgh", 8));
	EXPECT_TEXT("...efghi", text_for_column("abcdefghi", 8));
	EXPECT_TEXT("\u4e00\u4e8c    ", text_for_column("\u4e00\u4e8c", 8));
	EXPECT_TEXT("...\\x03 ", text_for_column("\1\2\3", 8));
}

TEST_HARNESS_MAIN
