/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_ENGINE_SHUTTER_H
#define _HOTLIFT_ENGINE_SHUTTER_H

#include "account.h"
#include "slot.h"

bool hl_shutter_adapt(const struct hl_slot *slot, struct hl_account *account, u64 capacity_pages);

#endif /* _HOTLIFT_ENGINE_SHUTTER_H */
