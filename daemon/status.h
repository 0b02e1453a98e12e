/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_STATUS_H
#define HOTLIFT_STATUS_H

#include "hotlift.h"
#include "what_if.h"

void status_print_text(const struct hotlift_status *status, const struct what_if *what_if,
		       struct hotlift_workload **workloads, bool verbose);
/* Whether it is working, how well, and what is in the way. */
void status_print_verdict(const struct hotlift_status *status, struct hotlift_workload **workloads);
void status_print_json(const struct hotlift_status *status, const struct what_if *what_if,
		       struct hotlift_workload **workloads);

#endif /* HOTLIFT_STATUS_H */
