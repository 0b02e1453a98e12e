/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_TUNING_H
#define HOTLIFT_TUNING_H

#include "config.h"
#include "ledger.h"

/* Sets the tunables of @config, and puts back those that it no longer names: all, or none. */
int tuning_apply(struct hotlift *hl, const struct config *config, struct ledger *ledger);

#endif /* HOTLIFT_TUNING_H */
