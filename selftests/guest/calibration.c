// SPDX-License-Identifier: GPL-2.0
/* The probes of `hotlift calibrate` on two nodes. Clocks stand in for the hardware counters. */
#include <linux/perf_event.h>

#include "../../daemon/calibrate/probes.h"
#include "support/test.h"

GUEST_FIXTURE(calibration);

static bool measure_afresh(const struct probe_setup *setup, struct rows *rows)
{
	rows_free(rows);
	return probes_measure(setup, rows) == EXIT_SUCCESS;
}

GUEST_TEST(calibration, every_probe_gives_rows)
{
	const struct pmu_events clocks = {
		PERF_TYPE_SOFTWARE,
		{ PERF_COUNT_SW_TASK_CLOCK, PERF_COUNT_SW_CPU_CLOCK, PERF_COUNT_SW_PAGE_FAULTS },
	};
	struct probe_setup setup = { &clocks, FAST_NODE, SLOW_NODE, 4 * MIB, 2000 };
	struct rows rows = { 0 };

	/* An emulated CPU's clock can stand still for a whole probe, which then counts nothing. */
	ASSERT_TRUE(EVENTUALLY(measure_afresh(&setup, &rows)));
	EXPECT_EQ(6, rows.workload_count);
	EXPECT_GE(rows.count, 10 * rows.workload_count);
	for (size_t i = 0; i < rows.count; i++) {
		EXPECT_GT(rows.rows[i].slow_cycles, 0);
		EXPECT_GT(rows.rows[i].fast_cycles, 0);
		/* The buffer was faulted in beforehand. */
		EXPECT_LT(rows.rows[i].misses, 16);
	}

	setup.slow_node = 5;
	EXPECT_EQ(EXIT_FAILURE, probes_measure(&setup, &rows));
	rows_free(&rows);
}

TEST_HARNESS_MAIN
