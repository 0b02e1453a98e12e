/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_HINTS_HELPERS_H
#define _HOTLIFT_HINTS_HELPERS_H

#include "job.h"

void hl_helpers_join(struct hl_directory *directory);
int hl_helpers_serve_now(struct hl_directory *directory, struct hl_job *job);
void hl_helpers_serve_later(struct hl_directory *directory, struct hl_job *job);

#endif /* _HOTLIFT_HINTS_HELPERS_H */
