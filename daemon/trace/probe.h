/* SPDX-License-Identifier: GPL-2.0 */
/* Loads the BPF program, attaches it to the module, and reads what it finds. */
#ifndef HOTLIFT_TRACE_PROBE_H
#define HOTLIFT_TRACE_PROBE_H

#include <stdbool.h>

#include "moves.h"

struct probe;

typedef void probe_record_fn(const struct trace_record *record, void *context);

/* Returns NULL after reporting why it cannot. */
struct probe *probe_open(const struct trace_settings *settings, probe_record_fn *receive,
			 void *context);

/* Passes on the records that are waiting. */
void probe_drain(struct probe *probe);

/* Detaches, passes on the last records, and frees it. Returns false after reporting a failure. */
bool probe_finish(struct probe *probe, struct trace_totals *totals);

#endif /* HOTLIFT_TRACE_PROBE_H */
