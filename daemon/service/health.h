/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_HEALTH_H
#define HOTLIFT_HEALTH_H

#include <stdint.h>

/* The daemon's own figures, which any thread may write. */
struct health {
	_Atomic uint64_t config_valid;
	_Atomic uint64_t rule_matches;
	_Atomic uint64_t rule_refusals;
	_Atomic uint64_t relay_connections;
	_Atomic uint64_t relay_turned_away;
	_Atomic uint64_t relay_lines_taken;
	_Atomic uint64_t relay_lines_refused;
};

#endif /* HOTLIFT_HEALTH_H */
