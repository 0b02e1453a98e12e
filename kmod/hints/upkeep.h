/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_HINTS_UPKEEP_H
#define _HOTLIFT_HINTS_UPKEEP_H

#include "directory.h"

void hl_upkeep_run(struct hl_directory *directory);

#endif /* _HOTLIFT_HINTS_UPKEEP_H */
