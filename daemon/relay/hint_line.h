/* SPDX-License-Identifier: GPL-2.0 */
/* One line of the relay's protocol; see docs/relay.md. */
#ifndef HOTLIFT_HINT_LINE_H
#define HOTLIFT_HINT_LINE_H

#include "hotlift_hints.h"
#include "hotlift_tasks.h"

#define HINT_PROTOCOL_VERSION 1
#define HINT_MAX_LINE_BYTES 16384
#define HINT_MAX_NAME_BYTES 63
#define HINT_MAX_ANSWER_BYTES 1024

enum hint_verb {
	VERB_NONE, /* a blank line or a comment */
	VERB_VERSION,
	VERB_PID,
	VERB_TASK,
	VERB_READY,
	VERB_BEGIN,
	VERB_END,
	VERB_CANCEL,
	VERB_HOT,
	VERB_COLD,
	VERB_PIN,
	VERB_UNPIN,
	VERB_COUNT
};

struct hint_line {
	enum hint_verb verb;
	uint64_t number; /* of VERSION and PID */
	const char *task; /* these two point into the text */
	const char *type;
	size_t range_count;
	struct hotlift_range ranges[HOTLIFT_MAX_HINT_RANGES];
};

struct refusal {
	char why[200];
};

/* Fills in @refusal, and returns @err. */
int hint_refuse(struct refusal *refusal, int err, const char *format, ...)
	__attribute__((format(printf, 3, 4)));

/* Cuts up @text. Returns 0, -EINVAL or -E2BIG. */
int hint_line_parse(char *text, struct hint_line *line, struct refusal *refusal);

#endif /* HOTLIFT_HINT_LINE_H */
