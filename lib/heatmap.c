// SPDX-License-Identifier: MIT
/* Joins the parts in which the module sends a heatmap. */
#include <errno.h>
#include <stdlib.h>

#include "record.h"

#define NO_MORE UINT64_MAX

struct part {
	struct hotlift_cell **cells;
	uint64_t next_start;
};

struct query {
	pid_t pid;
	uint64_t cell_bytes;
	uint64_t start;
};

struct whole {
	struct hotlift_cell **cells;
	size_t count;
};

static const struct field cell_fields[] = {
	[HOTLIFT_CELL_A_START] = FIELD(U64, hotlift_cell, start),
	[HOTLIFT_CELL_A_FAST_PAGES] = FIELD(U64, hotlift_cell, fast_pages),
	[HOTLIFT_CELL_A_SLOW_PAGES] = FIELD(U64, hotlift_cell, slow_pages),
	[HOTLIFT_CELL_A_OTHER_PAGES] = FIELD(U64, hotlift_cell, other_pages),
	[HOTLIFT_CELL_A_SAMPLED_PAGES] = FIELD(U64, hotlift_cell, sampled_pages),
	[HOTLIFT_CELL_A_FAST_HEAT] = FIELD(U64, hotlift_cell, fast_heat),
	[HOTLIFT_CELL_A_SLOW_HEAT] = FIELD(U64, hotlift_cell, slow_heat),
};

static const struct record_type cell_type = { RECORD_OF(hotlift_cell, cell_fields) };

static const struct field part_fields[] = {
	[HOTLIFT_HEATMAP_A_START] = FIELD(U64, part, next_start),
	[HOTLIFT_HEATMAP_A_CELL] = NESTED(LIST, part, cells, cell_type),
};

static void set_part_defaults(void *record)
{
	((struct part *)record)->next_start = NO_MORE;
}

static const struct record_type part_type = { RECORD_OF(part, part_fields),
					      .set_defaults = set_part_defaults };

static int fill_query(struct nl_msg *message, const void *input)
{
	const struct query *query = input;

	return nla_put_u32(message, HOTLIFT_HEATMAP_A_PID, query->pid) ||
	       nla_put_u64(message, HOTLIFT_HEATMAP_A_CELL_BYTES, query->cell_bytes) ||
	       nla_put_u64(message, HOTLIFT_HEATMAP_A_START, query->start);
}

static void merge(struct hotlift_cell *cell, struct hotlift_cell *rest)
{
	cell->fast_pages += rest->fast_pages;
	cell->slow_pages += rest->slow_pages;
	cell->other_pages += rest->other_pages;
	cell->sampled_pages += rest->sampled_pages;
	cell->fast_heat += rest->fast_heat;
	cell->slow_heat += rest->slow_heat;
	record_free(&cell_type, rest);
}

/* Takes the cells out of @part. */
static int join(struct whole *whole, struct part *part)
{
	struct hotlift_cell **cells;
	size_t count = 0;

	while (part->cells[count])
		count++;
	cells = reallocarray(whole->cells, whole->count + count + 1, sizeof(void *));
	if (!cells)
		return -ENOMEM;
	for (size_t i = 0; i < count; i++) {
		if (whole->count && cells[whole->count - 1]->start == part->cells[i]->start)
			merge(cells[whole->count - 1], part->cells[i]);
		else
			cells[whole->count++] = part->cells[i];
	}
	cells[whole->count] = NULL;
	whole->cells = cells;
	part->cells[0] = NULL;
	return 0;
}

static int get_part(struct hotlift *hl, struct query *query, struct whole *whole)
{
	struct request request = { HOTLIFT_CMD_GET_HEATMAP, .fill = fill_query, .input = query };
	struct part *part;
	int err = record_request(hl, request, &part_type, (void **)&part);

	if (err)
		return err;
	err = part->next_start > query->start ? join(whole, part) : -EBADMSG;
	query->start = part->next_start;
	record_free(&part_type, part);
	return err ? handle_fail_errno(hl, err) : 0;
}

int hotlift_get_heatmap(struct hotlift *hl, pid_t pid, uint64_t cell_bytes,
			struct hotlift_cell ***cells)
{
	struct query query = { pid, cell_bytes, 0 };
	struct whole whole = {};
	int err = pid > 0 ? 0 : handle_fail(hl, -EINVAL, "a process id is positive, not %d", pid);

	while (!err && query.start != NO_MORE)
		err = get_part(hl, &query, &whole);
	if (err)
		hotlift_free_heatmap(whole.cells);
	*cells = err ? NULL : whole.cells;
	return err;
}

void hotlift_free_heatmap(struct hotlift_cell **cells)
{
	record_free_list(&cell_type, (void **)cells);
}
