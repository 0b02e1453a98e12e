// SPDX-License-Identifier: MIT
#include <errno.h>
#include <string.h>

#include "record.h"

struct settings {
	const char *const *names;
	const char *const *values;
	size_t count;
};

static const struct field tunable_fields[] = {
	[HOTLIFT_TUNABLE_A_NAME] = FIELD(STRING, hotlift_tunable, name),
	[HOTLIFT_TUNABLE_A_VALUE] = FIELD(STRING, hotlift_tunable, value),
	[HOTLIFT_TUNABLE_A_ACCEPTS] = FIELD(STRING, hotlift_tunable, accepts),
	[HOTLIFT_TUNABLE_A_HELP] = FIELD(STRING, hotlift_tunable, help),
};

static const struct record_type tunable_type = { RECORD_OF(hotlift_tunable, tunable_fields) };

int hotlift_get_tunables(struct hotlift *hl, struct hotlift_tunable ***tunables)
{
	return record_dump(hl, HOTLIFT_CMD_GET_TUNABLES, &tunable_type, (void ***)tunables);
}

void hotlift_free_tunables(struct hotlift_tunable **tunables)
{
	record_free_list(&tunable_type, (void **)tunables);
}

static int fill_settings(struct nl_msg *message, const void *input)
{
	const struct settings *settings = input;

	for (size_t i = 0; i < settings->count; i++) {
		struct nlattr *nest = nla_nest_start(message, HOTLIFT_SET_A_TUNABLE | NLA_F_NESTED);

		if (!nest || nla_put_string(message, HOTLIFT_TUNABLE_A_NAME, settings->names[i]) ||
		    nla_put_string(message, HOTLIFT_TUNABLE_A_VALUE, settings->values[i]))
			return -1;
		nla_nest_end(message, nest);
	}
	return 0;
}

int hotlift_set_tunables(struct hotlift *hl, const char *const *names, const char *const *values,
			 size_t count)
{
	struct settings settings = { names, values, count };
	struct request request = { HOTLIFT_CMD_SET_TUNABLES, .fill = fill_settings,
				   .input = &settings };

	if (count > HOTLIFT_MAX_SETTINGS)
		return handle_fail(hl, -E2BIG, "at most %d tunables can be set at once",
				   HOTLIFT_MAX_SETTINGS);
	for (size_t i = 0; i < count; i++) {
		if (strlen(names[i]) > HOTLIFT_MAX_WORD_LEN)
			return handle_fail(hl, -ENOENT, "there is no tunable '%s'", names[i]);
		if (strlen(values[i]) > HOTLIFT_MAX_WORD_LEN)
			return handle_fail(hl, -EINVAL, "the value of %s is longer than %d bytes",
					   names[i], HOTLIFT_MAX_WORD_LEN);
	}
	return request_run(hl, &request);
}
