// SPDX-License-Identifier: GPL-2.0
#include "calibrate/rows.h"
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const char *data, size_t size)
{
	struct rows rows = {};
	char why[128] = "";

	if (rows_parse(data, size, &rows, why, sizeof(why))) {
		assert(*why && !rows.count);
		return 0;
	}
	for (size_t i = 0; i < rows.count; i++)
		assert(rows.rows[i].workload < rows.workload_count);
	rows_free(&rows);
	return 0;
}
