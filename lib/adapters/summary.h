/* SPDX-License-Identifier: MIT */
/* Says at exit what became of the tasks, if $HOTLIFT_TASKS_SUMMARY is "always" or "few". */
#ifndef HOTLIFT_ADAPTERS_SUMMARY_H
#define HOTLIFT_ADAPTERS_SUMMARY_H

enum fate {
	FATE_HINTED,
	FATE_NO_DEPENDENCES,
	FATE_TOO_SMALL,
	FATE_FAILED,
	FATES
};

/* It takes no lock. */
void summary_count(enum fate fate);

#endif /* HOTLIFT_ADAPTERS_SUMMARY_H */
