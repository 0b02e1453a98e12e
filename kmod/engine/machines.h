/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_ENGINE_MACHINES_H
#define _HOTLIFT_ENGINE_MACHINES_H

#include "machine.h"

/* One for each pair of tiers. They are added between the workers' steps, and stay until unload. */
struct hl_machines {
	struct hl_worker **workers;
	u32 count;
	struct hl_tunables tunables;
};

extern struct hl_machines hl_machines;

#define hl_for_each_machine(machine) \
	for (machine = hl_machine_at(0); machine; machine = hl_machine_at(machine->worker.pair + 1))

static inline struct hl_machine *hl_machine_at(u32 pair)
{
	if (pair >= hl_machines.count)
		return NULL;
	return container_of(hl_machines.workers[pair], struct hl_machine, worker);
}

int hl_machines_init(void);
void hl_machines_uninit(void);
void hl_machines_refresh(bool reconfigure);

#endif /* _HOTLIFT_ENGINE_MACHINES_H */
