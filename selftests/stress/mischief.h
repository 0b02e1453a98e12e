/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_STRESS_MISCHIEF_H
#define HOTLIFT_STRESS_MISCHIEF_H

#include "../guest/support/workload.h"

#define CROWD_SIZE 5

/* Busy workloads with memory of every backing, and a count of what has been done to them. */
struct crowd {
	unsigned int seed;
	struct workload *members[CROWD_SIZE];
	bool limited[CROWD_SIZE];
	long forks, execs, kills, settings, hints;
	long checked_pages, wrong_pages;
};

/* Needs the disk mounted. */
void crowd_start(struct crowd *crowd);
/* Enrols every member with a module that has just been loaded. */
void crowd_enrol(struct crowd *crowd);
/* Does one thing, at random, to one member. */
void crowd_disturb(struct crowd *crowd);

#endif /* HOTLIFT_STRESS_MISCHIEF_H */
