/* SPDX-License-Identifier: GPL-2.0 */
/* Prints moves as they happen. */
#ifndef HOTLIFT_TRACE_STREAM_H
#define HOTLIFT_TRACE_STREAM_H

#include <stdbool.h>
#include <stdint.h>

#include "moves.h"

struct stream {
	bool json;
	bool each_page; /* and not one line for those of a batch that fared alike */
	uint64_t started_ns;
	struct trace_record pending; /* if it has pages */
};

void stream_begin(const struct stream *stream);
/* Takes a struct stream. */
void stream_add(const struct trace_record *record, void *context);
void stream_flush(struct stream *stream);

#endif /* HOTLIFT_TRACE_STREAM_H */
