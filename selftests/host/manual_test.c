// SPDX-License-Identifier: GPL-2.0
/* The manual pages and the completion, against the options that each command really parses. */
#include <dlfcn.h>
#include <setjmp.h>

#include "command.h"
#include "support.h"

#define MAN_PAGES "\"${HOTLIFT%/*}\"/man"
#define SLOW_TEST(name) TEST_F_TIMEOUT(manual, name, 600)

static const struct option *parsed_options;
static jmp_buf parsing;

/* Takes the place of the C library's, to see a command's table and stop it there. */
int getopt_long(int argc, char *const *argv, const char *letters, const struct option *options,
		int *index)
{
	parsed_options = options;
	longjmp(parsing, 1);
}

static const struct option *options_of(char *name)
{
	char symbol[64], *argv[] = { name, "--help", NULL };
	const struct command *command;

	snprintf(symbol, sizeof(symbol), "%s_command", name);
	command = dlsym(RTLD_DEFAULT, symbol);
	parsed_options = NULL;
	if (command && !setjmp(parsing))
		command->run(NULL, 2, argv);
	return parsed_options;
}

/* What the Tab key offers at the end of "hotlift ARGUMENTS", a line each. */
static struct outcome offers(const char *arguments)
{
	setenv("ARGUMENTS", arguments, 1);
	return shell("\"$HOTLIFT_TOP/selftests/host/complete\" \"$HOTLIFT\" \"$ARGUMENTS\"");
}

/* The terms that the command's subsection explains, a line each. */
static struct outcome terms(const char *name)
{
	setenv("NAME", name, 1);
	return shell("sed -n \"/^.SS $NAME\\$/,/^.S[SH]/ { /^.TP/ { n; p } }\" " MAN_PAGES
		     "/hotlift.1 | sed -E 's/\\\\(f.)?//g; s/^-., //; s/ .*//'");
}

FIXTURE(manual) {
	struct outcome commands;
};

FIXTURE_SETUP(manual)
{
	self->commands = offers("");
	ASSERT_NE(NULL, strstr(self->commands.output, "status\n"));
}

FIXTURE_TEARDOWN(manual)
{
}

SLOW_TEST(every_command_is_offered_and_has_a_subsection)
{
	struct outcome built = shell("nm --defined-only \"$HOTLIFT\" | "
				     "sed -n 's/.* [DRV] \\(.*\\)_command$/\\1/p' | sort");
	struct outcome described = shell("sed -n 's/^.SS //p' " MAN_PAGES "/hotlift.1 | sort");

	EXPECT_STREQ(built.output, self->commands.output);
	EXPECT_STREQ(built.output, described.output);
}

SLOW_TEST(every_option_is_offered_and_explained)
{
	for (char *name = strtok(self->commands.output, "\n"); name; name = strtok(NULL, "\n")) {
		const struct option *option = options_of(name);
		struct outcome offered, explained = terms(name);
		char text[64];
		int unmatched = 0;

		ASSERT_NE(NULL, option) TH_LOG("%s parses no options", name);
		snprintf(text, sizeof(text), "%s --", name);
		offered = offers(text);
		for (; option->name; option++, unmatched--) {
			snprintf(text, sizeof(text), "--%s\n", option->name);
			EXPECT_CONTAINS(offered.output, text);
			if (strcmp(option->name, "help"))
				EXPECT_CONTAINS(explained.output, text);
		}
		for (const char *at = offered.output; *at; at++)
			unmatched += *at == '\n';
		EXPECT_EQ(0, unmatched) TH_LOG("the help of %s disagrees with its options", name);
	}
}

SLOW_TEST(values_are_completed)
{
	static const char *const cases[][2] = {
		{ "--v", "--version\n" },
		{ "add --fast-limit ", "auto\nnone\n" },
		{ "add --fast-limit=a", "auto\n" },
		{ "add --priority ", "" },
		{ "run --priority 1 -- sha256s", "sha256sum\n" },
		{ "frobnicate --j", "" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct outcome offered = offers(cases[i][0]);

		EXPECT_STREQ(cases[i][1], offered.output);
	}
}

SLOW_TEST(every_tunable_is_explained)
{
	struct outcome missing = shell(
		"sed -En 's/^\t(WORD|NUMBER)\\(([a-z_]+),.*/\\2/p' \"$HOTLIFT_TOP/kmod/host/tunables.h\" | "
		"{ grep . || echo none; } | while read name; do "
		"grep -qxF \"\\\\fB$name\\\\fR\" " MAN_PAGES "/hotlift.7 || echo $name; done");

	EXPECT_STREQ("", missing.output);
}

SLOW_TEST(pages_render_without_a_warning)
{
	struct outcome rendered = shell("for page in " MAN_PAGES "/*; do "
					"groff -k -man -Tutf8 -ww -z \"$page\" 2>&1; done");

	EXPECT_STREQ("", rendered.output);
	EXPECT_EQ(0, rendered.exit_code);
}

TEST_HARNESS_MAIN
