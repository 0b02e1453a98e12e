/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_LOG_H
#define HOTLIFT_LOG_H

#include "report.h"

/* The daemon's news goes where errors do: one escaped line on stderr, for the journal. */
#define log_line(...) ((void)report_failure(__VA_ARGS__))

#endif /* HOTLIFT_LOG_H */
