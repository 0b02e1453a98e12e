/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_POLICY_CONSTANTS_H
#define _HOTLIFT_POLICY_CONSTANTS_H

/*
 * Every number that was chosen and not derived, with its unit and its reason.
 * "make sim-constants" shows what halving or doubling each of them does.
 */
/* clang-format off */
#define HL_CONSTANTS(C)										\
	/* Microseconds: the unit of payback_exposures. By default a move has two minutes. */	\
	C(HL_PAYBACK_UNIT_US, 125000)								\
	/* Starting payback times that moves are followed for: long enough to see them undone. */\
	C(HL_TRIAL_PAYBACKS, 2)									\
	/* Milliseconds that a workload may be off its CPUs, and look idle when it is not. */	\
	C(HL_PAUSE_MS, 1000)									\
	/* 1/n of a workload's CPU time may go on vain moves, and as much on vain searches. */	\
	C(HL_WASTE_DIVISOR, 1024)								\
	/* Milliseconds lost on vain moves that are not worth keeping a workload waiting. */	\
	C(HL_TRIFLING_LOSS_MS, 1000)								\
	/* 1/n of its CPU time: the least that the slow tier is taken to cost a workload. */	\
	C(HL_STALL_DIVISOR, 16)									\
	/* 1/n of what the slow pages cost: chance alone offers a gain this small. */		\
	C(HL_LEAST_GAIN_DIVISOR, 256)								\
	/* 1/n of what the slow pages cost: a gain that is worth the whole scan budget. */	\
	C(HL_FULL_EFFORT_DIVISOR, 16)								\
	/* Passes at full effort after a change: two find a hot page, and one is spare. */	\
	C(HL_SEARCH_PASSES, 3)									\
	/* 1/n of the effort is left after a pass that found nothing. */			\
	C(HL_EFFORT_DIVISOR, 4)									\
	/* Vain passes that a workload may have on credit: a few false alarms' worth. */	\
	C(HL_WASTED_PASSES, 12)									\
	/* Microseconds of scan budget for each interrupt: 8 a second, once settled. */		\
	C(HL_US_PER_INTERRUPT, 2000)								\
	/* Interrupts a second on one CPU, whatever the budget: under 0.1% of its time. */	\
	C(HL_MOST_INTERRUPTS, 160)								\
	/* MiB that make one slice. The number of slices grows as the root of the size. */	\
	C(HL_SLICE_MIB, 4)									\
	/* Seconds between the slices of a settled account, at most: a change waits so long. */	\
	C(HL_LOOK_S, 16)									\
	/* Microseconds of exposure after a change: many turns of the scheduler, yet brief. */	\
	C(HL_START_EXPOSURE_US, 128000)								\
	/* Microseconds: a change shows only when the exposure ends. */				\
	C(HL_LONGEST_EXPOSURE_US, 8000000)							\
	/* Microseconds: a thread does not wake up more precisely. */				\
	C(HL_SHORTEST_EXPOSURE_US, 500)								\
	/* Microseconds, for huge pages: no timer does much better. */				\
	C(HL_SHORTEST_HUGE_US, 40)								\
	/* Microseconds, for huge pages: the worker waits these out. */				\
	C(HL_LONGEST_HUGE_US, 4000)								\
	/* Least ratio of the late to the early exposure, and most that either grows a pass. */	\
	C(HL_EXPOSURE_RATIO, 4)									\
	/* Passes in a page's long average: its ten bits resolve no more. */			\
	C(HL_HEAT_PASSES, 32)									\
	/* Independent hits that give a rate to within a third. */				\
	C(HL_ENOUGH_HITS, 32)									\
	/* Passes that a cohort with fewer hits than that remembers. */				\
	C(HL_COHORT_PASSES, 4)									\
	/* Usual deviations by which hits must miss their forecast to mean a change. */		\
	C(HL_CHANGE_DEVIATIONS, 4)								\
	/* Times more or fewer hits that are a change. On the slow tier, 1/n more are too. */	\
	C(HL_CHANGE_FACTOR, 4)									\
	/* Samples in the running averages of deviations and of costs. */			\
	C(HL_AVERAGE_SAMPLES, 8)								\
	/* 1/n of a size is too little to act on: of growth, over a limit, or at the margin. */	\
	C(HL_SLACK_DIVISOR, 16)									\
	/* Seconds of moves in a queue: enough to repay the sweep that fills it. */		\
	C(HL_QUEUE_S, 16)									\
	/* 1/n of a fast node is on the victim list, if that has room. */			\
	C(HL_VICTIM_DIVISOR, 64)								\
	/* Milliseconds by which moves may catch up with the rate limit. */			\
	C(HL_BURST_MS, 100)									\
	/* Times in a plan that more victims go because the free frames are of no use. */	\
	C(HL_ROOM_RETRIES, 8)									\
	/* Times as long as it samples that a worker moves, when it cannot do all of both. */	\
	C(HL_MOVES_PER_SAMPLING, 8)								\
	/* Seconds before a move that failed, or a survey that found nothing, is tried again. */\
	C(HL_RETRY_S, 10)									\
	/* 1/n of the settled budget frees records, and as much lists the processes. */		\
	C(HL_UPKEEP_DIVISOR, 8)									\
	/* Times its lower bound that a huge page is worth if the early read always hits it. */	\
	C(HL_SATURATION_FACTOR, 16)								\
	/* Huge pages in a first survey: enough to tell whether most are uneven. */		\
	C(HL_FIRST_PROBES, 8)									\
	/* Passes of a survey: two show what is touched again, and one is spare. */		\
	C(HL_SURVEY_PASSES, 3)									\
	/* Percentage points by which hits must recur for a folio to be split. */		\
	C(HL_RECURRENCE_PERCENT, 25)
/* clang-format on */

/* The simulator makes them variables. */
#ifndef HL_CONSTANT
#define HL_CONSTANT(name, value) \
	enum {                   \
		name = value     \
	};
#endif
HL_CONSTANTS(HL_CONSTANT)

#define HL_NS_PER_US 1000ULL
#define HL_NS_PER_MS 1000000ULL
#define HL_US_PER_S 1000000ULL
#define HL_NS_PER_S 1000000000ULL
#define HL_NEVER (~0ULL)

#endif /* _HOTLIFT_POLICY_CONSTANTS_H */
