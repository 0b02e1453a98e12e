/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_TRACE_SUMMARY_H
#define HOTLIFT_TRACE_SUMMARY_H

#include <stdint.h>

#include "moves.h"

struct summary {
	struct trace_totals totals;
	uint64_t duration_ns;
	uint64_t bounce_ns;
};

void summary_print_text(const struct summary *summary);
void summary_print_json(const struct summary *summary);

#endif /* HOTLIFT_TRACE_SUMMARY_H */
