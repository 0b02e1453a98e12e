/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_MM_TARGET_H
#define _HOTLIFT_MM_TARGET_H

#include "batch.h"

/* Says whether a folio may go to node @nid. */
typedef enum hotlift_skip_attr hl_vet_fn(const struct hl_batch *batch, struct hl_move *move,
					 int nid, void *arg);

int hl_target_nearest(const struct hl_pair *pair, const struct hl_mapping *mapping);
enum hotlift_skip_attr hl_target_choose(const struct hl_batch *batch, struct hl_move *move,
					hl_vet_fn *vet, void *arg, int *nid);

#endif /* _HOTLIFT_MM_TARGET_H */
