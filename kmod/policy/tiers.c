// SPDX-License-Identifier: GPL-2.0
/* What firmware's latencies and bandwidths mean for tiering. */
#include <linux/minmax.h>

#include "tiers.h"

/* Typical of DRAM and CXL memory, for want of figures. */
#define ASSUMED_FAST_NS 100
#define ASSUMED_SLOWDOWN 3
#define MAX_LATENCY_NS 20000

static u32 write_latency(const struct hl_figures *node, u32 read_ns)
{
	if (!node->read_ns || !node->write_ns)
		return read_ns;
	return clamp_t(u64, (u64)read_ns * node->write_ns / node->read_ns, 1, MAX_LATENCY_NS);
}

/* A @write_weight_percent of 0 leaves the slow tier's write latency to firmware. */
void hl_tiers_costs(struct hl_costs *costs, const struct hl_figures *fast,
		    const struct hl_figures *slow, u32 write_weight_percent)
{
	u64 fast_ns = min_t(u32, fast->read_ns ?: ASSUMED_FAST_NS, MAX_LATENCY_NS / 4);
	u64 slow_ns = slow->read_ns;

	/* Where only bandwidth differs, a busy tier is slower by about that ratio. */
	if (!hl_exceeds(slow->read_ns, fast->read_ns, 115)) {
		if (hl_exceeds(fast->bandwidth_mbps, slow->bandwidth_mbps, 115))
			slow_ns = fast_ns * fast->bandwidth_mbps / slow->bandwidth_mbps;
		else
			slow_ns = fast_ns * ASSUMED_SLOWDOWN;
	}
	costs->fast_read_ns = fast_ns;
	costs->slow_read_ns = min_t(u64, slow_ns, MAX_LATENCY_NS);
	costs->fast_write_ns = write_latency(fast, costs->fast_read_ns);
	costs->slow_write_ns = write_weight_percent ?
				       costs->slow_read_ns * write_weight_percent / 100 :
				       write_latency(slow, costs->slow_read_ns);
}
