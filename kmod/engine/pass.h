/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_ENGINE_PASS_H
#define _HOTLIFT_ENGINE_PASS_H

#include "clock.h"
#include "mm/scan.h"

bool hl_pass_run(struct hl_scan *scan, struct hl_pace *pace, struct hl_signature *sample);

#endif /* _HOTLIFT_ENGINE_PASS_H */
