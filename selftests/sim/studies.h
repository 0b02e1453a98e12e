/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_SIM_STUDIES_H
#define HOTLIFT_SIM_STUDIES_H

#include "run.h"

/* Each prints a table. Return: how many targets were missed. */
int study_targets(const struct scenarios *scenarios, const struct run *model, bool draw);
int study_climb(const struct scenarios *scenarios, const struct run *model);
int study_constants(const struct scenarios *scenarios, const struct run *model);

#endif /* HOTLIFT_SIM_STUDIES_H */
