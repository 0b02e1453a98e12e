/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_CALIBRATE_TRAINER_H
#define HOTLIFT_CALIBRATE_TRAINER_H

#include "rows.h"
#include "tasks/model.h"

#define TRAINER_ALL SIZE_MAX

/*
 * Fits @model to every workload but @left_out, of which there must be one. The
 * same rows always give the same model.
 */
void trainer_fit(const struct rows *rows, size_t left_out, struct model *model);

/* The mean error of the all-fast time over a workload's rows, as a share of the true time. */
double trainer_error(const struct rows *rows, size_t workload, const struct model *model);

#endif /* HOTLIFT_CALIBRATE_TRAINER_H */
