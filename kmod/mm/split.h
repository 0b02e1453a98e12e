/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_MM_SPLIT_H
#define _HOTLIFT_MM_SPLIT_H

#include "vet.h"

bool hl_split(struct folio *folio, const struct hl_mapping *mapping);

#endif /* _HOTLIFT_MM_SPLIT_H */
