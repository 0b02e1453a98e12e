// SPDX-License-Identifier: GPL-2.0
#include "service/config.h"
#include "support.h"

#define CHECK "\"$HOTLIFT\" daemon --check --config "
#define SHIPPED "\"$HOTLIFT_TOP/etc/hotlift.conf\""
#define DEFAULTS                                                                    \
	"version = 1\n\n[daemon]\nnuma_balancing = off\nmetrics = 127.0.0.1:9747\n" \
	"metrics_workloads = 50\nrelay = on\n\n[tunables]\n"

/* The settings as they are understood, or "LINE: CAUSE". */
static const char *understand_bytes(const char *bytes, size_t length)
{
	static char result[1 << 16];
	FILE *in = fmemopen((char *)bytes, length, "r");
	FILE *out = fmemopen(result, sizeof(result), "w");
	struct config_error error;
	struct config *config = config_parse(in, &error);

	for (size_t i = 0; config && i < config->warning_count; i++)
		fprintf(out, "%u: warning: %s\n", config->warnings[i].line,
			config->warnings[i].why);
	if (config)
		config_print(config, out);
	else
		fprintf(out, "%u: %s", error.line, error.why);
	config_free(config);
	fclose(in);
	fclose(out);
	return result;
}

static const char *understand(const char *text)
{
	return understand_bytes(text, strlen(text));
}

TEST(the_shipped_file_shows_the_defaults)
{
	struct outcome outcome = shell(CHECK SHIPPED);

	EXPECT_STREQ(DEFAULTS, understand("\n"));
	EXPECT_STREQ(DEFAULTS, outcome.output);
	outcome = shell("sed 's/^#\\([a-z[]\\)/\\1/' " SHIPPED " | " CHECK "/dev/stdin 2>&1");
	EXPECT_EQ(0, outcome.exit_code);
	EXPECT_CONTAINS(outcome.output, DEFAULTS "manage = all\n");
	EXPECT_CONTAINS(outcome.output, "[rule backups]");
}

TEST(check_names_the_file_and_the_line)
{
	struct outcome outcome = shell("printf '\\n[tunable]' | " CHECK "/dev/stdin 2>&1");

	EXPECT_EQ(1, outcome.exit_code);
	EXPECT_CONTAINS(outcome.output, "hotlift: /dev/stdin:2: the sections are");
	outcome = shell(CHECK "/ 2>&1; " CHECK "/dev/zero 2>&1; " CHECK "/absent 2>&1");
	EXPECT_CONTAINS(outcome.output, "Is a directory");
	EXPECT_CONTAINS(outcome.output, "not plain text");
	EXPECT_CONTAINS(outcome.output, "cannot read /absent");
}

TEST(spellings_mean_the_same)
{
	static const char *const texts[] = {
		"[tunables]\nsplit = off\n[rule db]\ncgroup = /a/B\nfast_limit = 1G\n",
		"\ufeff[tunables]\r\nsplit=off\r\n[rule db]\r\ncgroup=/a/B\r\nfast_limit=1GiB\r\n\x1a",
		"[tunables]\rsplit = no\r[rule db]\rcgroup = a//B/\rfast_limit = 1024 M",
		"[Tunables]\nSPLIT = False\n[RULE DB]\nCgroup = /a/B\nFast-Limit = 1gb\n",
		" [ tunables ] # x\n\tsplit: off ; y\n[rule \"db\"]\n  cgroup = '/sys/fs/cgroup/a/B'\n"
		"  fast_limit\u00a0= \u201c1\u00a0G\u201d # z\n",
	};
	static const char expected[] = DEFAULTS "split = off\n\n[rule db]\ncgroup = /a/B\n"
						"fast_limit = 1G\nfast_min = 0B\npriority = 100\n";

	for (size_t i = 0; i < ARRAY_SIZE(texts); i++)
		EXPECT_STREQ(expected, understand(texts[i]));
	EXPECT_STREQ(expected, understand(expected));
}

TEST(utf16_is_decoded)
{
	static const uint16_t text[] = u"\ufeff[rule a]\r\ncommand = \u00e9\u20ac\U0001f600\r\n";
	static const char command[] = "\\xc3\\xa9\\xe2\\x82\\xac\\xf0\\x9f\\x98\\x80\n";
	size_t length = sizeof(text) - sizeof(*text);
	char swapped[sizeof(text)];

	swab(text, swapped, length);
	EXPECT_CONTAINS(understand_bytes((const char *)text, length), command);
	EXPECT_CONTAINS(understand_bytes(swapped, length), command);
	EXPECT_CONTAINS(understand_bytes(swapped, length - 1), "half a character");
	EXPECT_CONTAINS(understand_bytes(swapped + 2, length - 2), "1: this is not plain text");
}

TEST(errors_name_line_and_cause)
{
	static const char *const texts[][2] = {
		{ "", "1: the file is empty" },
		{ "version = 2", "1: this release reads version 1" },
		{ "\n\nthreshold = 5", "3: threshold belongs in [tunables]" },
		{ "[daemon]\r\n\r\nrelais = on", "3: there is no setting 'relais' in [daemon]" },
		{ "[daemon]\n[tunables]\nsplit off", "3: this is neither KEY = VALUE" },
		{ "[daemon\n", "1: this is neither" },
		{ "[daemon] relay = off", "1: a section's heading needs a line to itself" },
		{ "[daemon]\nrelay =", "2: relay has no value" },
		{ "[daemon]\nrelay=on\n[tunables]\n[daemon]\nRelay=on", "5: relay is set already" },
		{ "[daemon]\nmetrics = example:80", "2: metrics takes an IP address" },
		{ "[daemon]\nmetrics = 65536", "2: metrics takes" },
		{ "[tunables]\nrate_limit = 1", "the nearest is rate_limit_mib" },
		{ "[tunables]\nspilt = on", "the nearest is split" },
		{ "[daemon]\nnuma_balancing = on", "2: numa_balancing takes off or keep" },
		{ "[tunables]\nmanage = some", "2: manage takes all|enrolled" },
		{ "[tunables]\nrate_limit_mib = 1G", "2: rate_limit_mib takes a whole number" },
		{ "[rule]", "1: a rule needs a name" },
		{ "[rule a b]", "1: a rule needs a name" },
		{ "\n[rule a]\n\n[daemon]", "2: rule a needs a cgroup, a user or a command" },
		{ "[rule a]\nuser=0\n[rule A]", "3: there is a rule a already" },
		{ "[rule a]\nuser=0\ncgroup=/", "1: rule a cannot have a user" },
		{ "[rule a]\nuser=0\nfast_min=2G\nfast_limit=1G",
		  "1: rule a has a fast_min above" },
		{ "[rule a]\nuser=0\nmanage=no\npriority=1", "1: rule a has a budget for what" },
		{ "[rule a]\nuser = 4294967295", "2: there is no user" },
		{ "# \xe9\n[rule a]\ncommand = \xe9", "3: command: '\xe9' is not UTF-8" },
		{ "[rule a]\ncgroup = /a/../..", "2: cgroup takes a path" },
		{ "[rule a]\nfast_limit = 1,5G", "2: fast_limit takes a size" },
		{ "[rule a]\nfast_min = 16E", "2: fast_min: '16E' is too large" },
		{ "[rule a]\npriority = 1001", "2: priority takes a whole number from 0 to 1000" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(texts); i++) {
		const char *result = understand(texts[i][0]);

		EXPECT_CONTAINS(result, texts[i][1]);
	}
}

TEST(values_reach_their_settings)
{
	const char *result = understand("[daemon]\nmetrics = [::1]:80\nrelay = no\n"
					"[rule a]\nuser = root\ncommand = x*\nfast_limit = Auto\n"
					"fast_min = 1.5G\npriority = 0\n"
					"[rule b]\ncgroup = /\nmanage = no\n");

	EXPECT_CONTAINS(result, "metrics = [::1]:80\n");
	EXPECT_CONTAINS(result, "relay = off\n");
	EXPECT_CONTAINS(result, "[rule a]\ncommand = x*\nuser = 0\nfast_limit = auto\n"
				"fast_min = 1536M\npriority = 0\n");
	EXPECT_CONTAINS(result, "[rule b]\ncgroup = /\nmanage = no\n");
}

TEST(spellings_from_other_tools_are_understood)
{
	static const char *const texts[][2] = {
		{ "[daemon]\nmetrics = :9747", "metrics = 0.0.0.0:9747\n" },
		{ "[daemon]\nmetrics = 0", "metrics = 127.0.0.1:0\n" },
		{ "[daemon]\nrelay = 0", "relay = off\n" },
		{ "[tunables]\nsplit = 1\nshadows = 0", "split = on\nshadows = off\n" },
		{ "[rule a]\nuser=0\nfast_limit = 512Mi", "fast_limit = 512M\n" },
		{ "[rule a]\nuser=0\nfast_limit = max", "fast_limit = none\n" },
		{ "[rule a]\nuser=0\nfast_limit = Infinity", "fast_limit = none\n" },
		{ "[rule a]\ncgroup = 0::/user.slice/x", "cgroup = /user.slice/x\n" },
		{ "[rule a]\ncgroup = db.service", "cgroup = /system.slice/db.service\n" },
		{ "[rule a]\ncgroup = my-db@1.service",
		  "cgroup = /system.slice/system-my\\\\x2ddb.slice/my-db@1.service\n" },
		{ "[rule a]\ncgroup = a-b-c.slice", "cgroup = /a.slice/a-b.slice/a-b-c.slice\n" },
		{ "[rule a]\ncommand = rsync, tar", "command = rsync, tar\n" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(texts); i++) {
		const char *result = understand(texts[i][0]);

		EXPECT_CONTAINS(result, texts[i][1]);
		EXPECT_FALSE(strstr(result, "warning"));
	}
}

TEST(what_will_hardly_do_what_was_meant_loads_with_a_warning)
{
	static const char *const texts[][2] = {
		{ "[rule a]\nuser=0\nfast_limit = 512",
		  "3: warning: fast_limit: '512' is so many" },
		{ "[rule a]\ncommand = python3 train.py",
		  "2: warning: command: 'python3 train.py'" },
		{ "[rule a]\ncgroup = 4:memory:/x",
		  "2: warning: cgroup: '4:memory:/x' is of version 1" },
		{ "[rule a]\ncgroup = session-1.scope",
		  "2: warning: cgroup: 'session-1.scope' needs" },
		{ "[rule a]\nuser = no such", "2: warning: there is no user 'no such'" },
	};
	struct outcome outcome =
		shell("printf '[rule a]\\nuser=0\\nfast_min=2' | " CHECK "/dev/stdin --quiet 2>&1");

	for (size_t i = 0; i < ARRAY_SIZE(texts); i++) {
		EXPECT_CONTAINS(understand(texts[i][0]), texts[i][1]);
		EXPECT_CONTAINS(understand(texts[i][0]), "\n[rule a]\n");
	}
	EXPECT_EQ(0, outcome.exit_code);
	EXPECT_CONTAINS(outcome.output, "/dev/stdin:3: warning: fast_min");
}

TEST(lines_and_rules_are_bounded)
{
	static char text[2 * CONFIG_MAX_LINES];
	char *end = text;

	for (int i = 0; i < CONFIG_MAX_RULES; i++)
		end += sprintf(end, "[rule %d]\nuser = %d\n", i, i);
	EXPECT_CONTAINS(understand(text), "[rule 254]\nuser = 254\n");
	EXPECT_STREQ("511: there can be at most 255 rules", understand(strcat(text, "[rule x]")));
	sprintf(text, "#%*s", CONFIG_MAX_LINE_BYTES - 1, "");
	EXPECT_STREQ(DEFAULTS, understand(text));
	EXPECT_STREQ("1: the line is longer than 2048 bytes", understand(strcat(text, " ")));
	memset(text, '\n', CONFIG_MAX_LINES + 1);
	EXPECT_CONTAINS(understand(text), "more than 65536 lines");
}

TEST_HARNESS_MAIN
