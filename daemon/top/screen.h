/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_TOP_SCREEN_H
#define HOTLIFT_TOP_SCREEN_H

#include "ticker.h"
#include "view.h"

/* Takes the terminal over until the user quits. Returns false at once if it cannot. */
bool screen_run(struct view *view, struct hotlift *hl, struct ticker *ticker);

#endif /* HOTLIFT_TOP_SCREEN_H */
