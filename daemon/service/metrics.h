/* SPDX-License-Identifier: GPL-2.0 */
/* Dashboards depend on these names: add to them, and never rename or remove one. */
#ifndef HOTLIFT_METRICS_H
#define HOTLIFT_METRICS_H

#include <stdio.h>

#include "health.h"
#include "hotlift.h"

void metrics_write_daemon(FILE *out, const struct health *health, bool module_answers);
void metrics_write_status(FILE *out, const struct hotlift_status *status);

/* At most @limit get series of their own, and one more set sums up the others. */
void metrics_write_workloads(FILE *out, struct hotlift_workload **workloads, size_t limit);

#endif /* HOTLIFT_METRICS_H */
