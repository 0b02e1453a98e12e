/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_SIM_FIGURES_H
#define HOTLIFT_SIM_FIGURES_H

enum {
	TICKS = 60,
	LATE_TICKS = 6
};

/* "Late" is the last tenth of a run. */
enum figure {
	FIGURE_SHARE, /* of the misses that were fast */
	FIGURE_LATE_SHARE,
	FIGURE_TIME, /* against first touch */
	FIGURE_LATE_OVER_BEST, /* time against the best placement's */
	FIGURE_BEST_TIME, /* against first touch */
	FIGURE_MOVED_GIB,
	FIGURE_NOTICED_S, /* from the start of the watched phase to its first promotion */
	FIGURE_PACE, /* of moves against the rate limit, from then until 95% of it is fast */
	FIGURE_OTHERS_GIB, /* that other workloads had moved since it started */
	FIGURE_LATE_CPU_PERCENT, /* of one core */
	FIGURE_LATE_INTERRUPTS, /* a second, by sampling, on the worst hit CPU */
	FIGURE_PEAK_INTERRUPTS,
	FIGURES
};

/* A figure that a run does not have is NAN. */
struct figures {
	double values[FIGURES];
	double shares[TICKS];
};

extern const char *const figure_names[FIGURES];

#endif /* HOTLIFT_SIM_FIGURES_H */
