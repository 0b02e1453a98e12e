/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_ENGINE_CHANNEL_H
#define _HOTLIFT_ENGINE_CHANNEL_H

#include "tiering.h"

struct hl_space;

int hl_channel_init(void);
void hl_channel_uninit(void);
bool hl_channel_run(const struct hl_tunables *tunables, u64 deadline_ns);
u64 hl_channel_relieve(const struct hl_tunables *tunables, struct hl_tiering *tiering,
		       const unsigned long *pfns, u32 count);
int hl_channel_relieve_chunk(const struct hl_tunables *tunables, struct hl_tiering *tiering,
			     struct hl_space *space, unsigned long address, u64 pages);

#endif /* _HOTLIFT_ENGINE_CHANNEL_H */
