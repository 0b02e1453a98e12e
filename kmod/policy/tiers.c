// SPDX-License-Identifier: GPL-2.0
/* What firmware's latencies and bandwidths mean for tiering. */
#include <linux/minmax.h>

#include "tiers.h"

/* Typical of DRAM and CXL memory, for want of figures. */
#define ASSUMED_FAST_NS 100
#define ASSUMED_SLOWDOWN 3
#define MAX_LATENCY_NS 20000

static bool exceeds(u32 a, u32 b, u32 percent)
{
	return a && b && (u64)a * 100 >= (u64)b * percent;
}

enum hl_speed hl_tiers_compare(const struct hl_figures *node, const struct hl_figures *reference)
{
	/* HBM answers a little later than DDR, and wins by its bandwidth. */
	if (exceeds(node->bandwidth_mbps, reference->bandwidth_mbps, 150) &&
	    !exceeds(node->read_ns, reference->read_ns, 200))
		return HL_FASTER;
	if (exceeds(reference->bandwidth_mbps, node->bandwidth_mbps, 150) &&
	    !exceeds(reference->read_ns, node->read_ns, 200))
		return HL_SLOWER;
	if (exceeds(node->read_ns, reference->read_ns, 115))
		return HL_SLOWER;
	return exceeds(reference->read_ns, node->read_ns, 115) ? HL_FASTER : HL_ALIKE;
}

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
	if (!exceeds(slow->read_ns, fast->read_ns, 115)) {
		if (exceeds(fast->bandwidth_mbps, slow->bandwidth_mbps, 115))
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
