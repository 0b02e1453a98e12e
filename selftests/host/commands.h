/* SPDX-License-Identifier: GPL-2.0 */
/* Runs a subcommand, or a part of one, against the fake module and keeps what it prints. */
#ifndef HOST_COMMANDS_H
#define HOST_COMMANDS_H

#include <json-c/json.h>

#include "command.h"
#include "fake_module.h"
#include "support.h"

#define RUN(command, ...) run(&(command), (char *[]){ #command, __VA_ARGS__ })

static char output[1 << 17];

/* Leaves what @statement printed in output. */
#define CAPTURE(statement)                                      \
	do {                                                    \
		FILE *real_stdout = stdout;                     \
		output[0] = '\0';                               \
		stdout = fmemopen(output, sizeof(output), "w"); \
		statement;                                      \
		fclose(stdout);                                 \
		stdout = real_stdout;                           \
	} while (0)

/* @argv ends with NULL. */
static inline int run(const struct command *command, char **argv)
{
	struct hotlift *hl = hotlift_open();
	int argc = 0, status;

	while (argv[argc])
		argc++;
	/* A program's arguments can be written to. */
	for (int i = 0; i < argc; i++)
		argv[i] = strdupa(argv[i]);
	optind = 0;
	CAPTURE(status = command->run(hl, argc, argv));
	hotlift_close(hl);
	return status;
}

/* Puts a nest whose attributes are all u64, given as [TYPE] = VALUE. */
#define PUT_NEST(reply, type, ...)                                     \
	do {                                                           \
		const uint64_t values[MOST_FIGURES] = { __VA_ARGS__ }; \
		put_figures(reply, type, values);                      \
	} while (0)
#define MOST_FIGURES 24

static inline void put_figures(struct nl_msg *reply, int type, const uint64_t *values)
{
	struct nlattr *nest = nla_nest_start(reply, type);

	for (int i = 0; i < MOST_FIGURES; i++)
		if (values[i])
			nla_put_u64(reply, i, values[i]);
	nla_nest_end(reply, nest);
}

static inline size_t widest_line(void)
{
	size_t widest = 0;

	for (const char *at = output; *at; at++)
		if (strcspn(at, "\n") > widest)
			widest = strcspn(at, "\n");
	return widest;
}

/* The JSON at @path in the output. It lives as long as the test. */
static inline const char *json_at(const char *path)
{
	struct json_object *value;

	if (json_pointer_get(json_tokener_parse(output), path, &value))
		return "absent";
	return json_object_to_json_string_ext(value, JSON_C_TO_STRING_PLAIN);
}

#define EXPECT_NUMBER(expected, path) EXPECT_EQ(expected, strtoull(json_at(path), NULL, 10))

#endif /* HOST_COMMANDS_H */
