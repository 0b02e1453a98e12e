// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "calibrate/trainer.h"
#include "support.h"

#define TWO_ROWS "hotlift-rows 1\\na 100 900 3 400\\nb 100 200 1 150\\n"

/* Runs @command in a folder of its own. */
static struct outcome in_scratch(const char *command)
{
	char line[1024];

	snprintf(line, sizeof(line),
		 "d=$(mktemp -d) && cd $d && (%s) 2>&1; s=$?; rm -r $d; exit $s", command);
	return shell(line);
}

/* Misses overlap more as they grow denser, so no straight line fits. */
static void add_machine_rows(struct rows *rows)
{
	static const char *const names[] = { "a", "b", "c", "d" };

	srand48(1);
	for (int i = 0; i < 400; i++) {
		double rate = 0.1 * pow(drand48(), 3), base = 0.3 + 0.3 * (i % 4) + 0.2 * drand48();
		double exposed = rate / (1 + 50 * rate);

		rows_add(rows, names[i % 4],
			 (struct training_row){ .instructions = 1e6,
						.slow_cycles = 1e6 * (base + 900 * exposed),
						.misses = 1e6 * rate,
						.fast_cycles = 1e6 * (base + 270 * exposed) });
	}
}

TEST(the_trainer_learns_a_workload_that_it_never_saw)
{
	struct rows rows = { 0 };
	struct model model, spoiled;

	add_machine_rows(&rows);
	trainer_fit(&rows, 1, &model);
	EXPECT_LT((long)(100 * trainer_error(&rows, 1, &model)), 5);

	for (size_t i = 1; i < rows.count; i += 4)
		rows.rows[i].fast_cycles = 1;
	trainer_fit(&rows, 1, &spoiled);
	EXPECT_EQ(0, memcmp(&model, &spoiled, sizeof(model)));
	rows_free(&rows);
}

static char *model_text(const struct model *model, size_t *length)
{
	char *text;
	FILE *file = open_memstream(&text, length);

	model_print(model, file);
	fclose(file);
	return text;
}

TEST(a_model_survives_its_file_and_a_cut_one_is_refused)
{
	struct model model, again;
	char why[128], *text;
	size_t length;

	srand48(1);
	for (size_t i = 0; i < sizeof(model) / sizeof(double); i++)
		((double *)&model)[i] = drand48() - 0.5;
	text = model_text(&model, &length);
	ASSERT_EQ(0, model_parse(text, length, &again, why, sizeof(why)));
	EXPECT_EQ(0, memcmp(&model, &again, sizeof(model)));
	for (size_t cut = 0; cut < length - 1; cut++)
		ASSERT_EQ(-EINVAL, model_parse(text, cut, &again, why, sizeof(why)));

	text[strlen("hotlift-model ")] = '2';
	EXPECT_EQ(-EPROTONOSUPPORT, model_parse(text, length, &again, why, sizeof(why)));
	EXPECT_CONTAINS(why, "version 2");
	free(text);

	model.scale[1] = NAN;
	text = model_text(&model, &length);
	EXPECT_EQ(-EINVAL, model_parse(text, length, &again, why, sizeof(why)));
	EXPECT_CONTAINS(why, "'scale'");
	free(text);
}

TEST(rows_may_have_comments_anywhere)
{
	static const char text[] = "# mine\n\nhotlift-rows 1 # old\na 1 2 3 4 # noisy\n";
	struct rows rows;
	char why[160];

	ASSERT_EQ(0, rows_parse(text, strlen(text), &rows, why, sizeof(why)));
	EXPECT_EQ(1, rows.count);
	rows_free(&rows);
}

TEST(rows_may_be_saved_by_any_editor)
{
	static const char text[] = "\ufeffhotlift-rows 1\r# note\ra 1 2 3 4\r\nb 1 2 3 4\r";
	struct rows rows;
	char why[160];

	ASSERT_EQ(0, rows_parse(text, strlen(text), &rows, why, sizeof(why)));
	EXPECT_EQ(2, rows.count);
	rows_free(&rows);
}

TEST(bad_rows_are_refused_by_line)
{
	static const char *const cases[][2] = {
		{ "", "line 1: it is not" },
		{ "hotlift-rows 2\n", "only version 1" },
		{ "hotlift-rows 1\n\n# note\na 1 2 3\n", "line 4: a row is" },
		{ "hotlift-rows 1\na 1 2 3 4 5", "line 2: a row is" },
		{ "hotlift-rows 1\na 1 2 -3 4", "whole numbers" },
		{ "hotlift-rows 1\na 1 2 99999999999999999999 4", "whole numbers" },
		{ "hotlift-rows 1\na 1 2 3 4\nb 0 2 3 4", "line 3: instructions and cycles" },
		{ "hotlift-rows 1\n\033[2J 1 2 3 4", "name" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct rows rows;
		char why[160];

		EXPECT_EQ(-EINVAL,
			  rows_parse(cases[i][0], strlen(cases[i][0]), &rows, why, sizeof(why)));
		EXPECT_CONTAINS(why, cases[i][1]);
		EXPECT_EQ(0, rows.count);
	}
}

TEST(the_command_saves_a_model_and_its_rows)
{
	struct outcome outcome = in_scratch(
		"printf '" TWO_ROWS "' >rows && "
		"\"$HOTLIFT\" calibrate --rows rows --save-rows copy --output new/1 >log && "
		"\"$HOTLIFT\" calibrate --rows copy --output new/2 >log && "
		"cmp new/1 new/2 && test $(stat -c %a new/1) = 644 && cat new/1");
	struct model model;
	char why[128];

	ASSERT_EQ(0, outcome.exit_code);
	ASSERT_EQ(0, model_parse(outcome.output, strlen(outcome.output), &model, why, sizeof(why)));
	EXPECT_EQ(75, lround(100 * model_fast_ratio(&model, 0.5, 0.01)));
	EXPECT_EQ(44, lround(100 * model_fast_ratio(&model, 1 / 9.0, 0.03)));
}

TEST(each_metered_workload_is_predicted_within_tahoes_7_percent)
{
	struct outcome outcome = in_scratch("\"$HOTLIFT\" calibrate --output model --rows "
					    "\"$HOTLIFT_TOP/selftests/host/data/meter.rows\"");
	int workloads = 0;

	ASSERT_EQ(0, outcome.exit_code);
	TH_LOG("%s", strstr(outcome.output, "Mean"));
	for (const char *line = outcome.output; (line = strstr(line + 1, "\n  ")); workloads++) {
		const char *name = line + strlen("\n  ");
		char *end;

		EXPECT_TRUE(strtod(strchr(name, ' '), &end) < 7);
		EXPECT_EQ('%', *end);
	}
	EXPECT_GE(workloads, 5);
}

TEST(a_failure_keeps_the_old_model)
{
	struct outcome outcome = in_scratch("echo old >model; printf 'hotlift-rows 1\\n' >rows; "
					    "\"$HOTLIFT\" calibrate --rows rows --output model; "
					    "echo status $?; cat model; ls");

	EXPECT_CONTAINS(outcome.output, "at least two workloads");
	EXPECT_CONTAINS(outcome.output, "status 1\nold\nmodel\nrows\n");

	outcome = in_scratch("mkfifo pipe; \"$HOTLIFT\" calibrate --rows none --output pipe");
	EXPECT_EQ(1, outcome.exit_code);
	EXPECT_CONTAINS(outcome.output, "not a regular file");
}

TEST_HARNESS_MAIN
