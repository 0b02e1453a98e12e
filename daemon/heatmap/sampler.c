// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <unistd.h>

#include "hotlift_genl.h"
#include "sampler.h"
#include "shade.h"
#include "ticker.h"

#define MOST_CELLS 1024
#define BUSY_TRIES 20
#define BUSY_WAIT_US 10000

static int read_cells(struct hotlift *hl, pid_t pid, uint64_t cell_bytes, struct sample *sample)
{
	int err, tries = BUSY_TRIES;

	*sample = (struct sample){ .cell_bytes = cell_bytes };
	while ((err = hotlift_get_heatmap(hl, pid, cell_bytes, &sample->cells)) == -EBUSY &&
	       --tries)
		usleep(BUSY_WAIT_US);
	while (!err && sample->cells[sample->count])
		sample->count++;
	return err;
}

/* A first look, in the largest cells, finds how much is resident. */
static int choose_cell_bytes(struct sampler *sampler, struct hotlift *hl)
{
	struct hotlift_cell total;
	struct sample sample;
	uint64_t pages = 1;
	int err = read_cells(hl, sampler->process.pid, HOTLIFT_MAX_CELL_BYTES, &sample);

	if (err)
		return err;
	total = shade_total(sample.cells);
	hotlift_free_heatmap(sample.cells);
	while (pages * MOST_CELLS / 2 < shade_resident_pages(&total))
		pages *= 2;
	sampler->cell_bytes = pages * sysconf(_SC_PAGESIZE);
	return 0;
}

int sampler_take(struct sampler *sampler, struct hotlift *hl, struct sample *sample)
{
	int err = sampler->cell_bytes ? 0 : choose_cell_bytes(sampler, hl);
	uint64_t now_ns = ticker_now_ns();

	while (!err) {
		err = read_cells(hl, sampler->process.pid, sampler->cell_bytes, sample);
		if (err || sample->count <= MOST_CELLS)
			break;
		/* It has grown, or its pages lie far apart. */
		for (size_t count = sample->count; count > MOST_CELLS; count /= 2)
			sampler->cell_bytes *= 2;
		hotlift_free_heatmap(sample->cells);
	}
	if (err)
		return err;
	if (!sampler->started_ns)
		sampler->started_ns = now_ns;
	sample->time_ns = now_ns - sampler->started_ns;
	process_refresh(&sampler->process,
			sample->count / AXIS_NAMED_DIVISOR / 2 * sample->cell_bytes);
	return 0;
}
