/* SPDX-License-Identifier: GPL-2.0 */
/* What the views have in common in showing workloads. */
#ifndef HOTLIFT_WORKLOADS_H
#define HOTLIFT_WORKLOADS_H

#include "hotlift.h"
#include "units.h"

/* Negative if @a comes first. */
typedef int workload_order(const struct hotlift_workload *a, const struct hotlift_workload *b);

/* Ties go to the larger workload. */
void workloads_sort(struct hotlift_workload **workloads, workload_order *order);

/* Its group, its cgroup or its command. It may hold any byte. */
const char *workload_label(const struct hotlift_workload *workload);
struct figure workload_limit(const struct hotlift_workload *workload);

#endif /* HOTLIFT_WORKLOADS_H */
