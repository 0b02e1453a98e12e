// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <search.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "report.h"
#include "task_table.h"

#define FNV_OFFSET 0xcbf29ce484222325
#define FNV_PRIME 0x100000001b3

struct named_task {
	char name[HINT_MAX_NAME_BYTES + 1]; /* first, so that a name serves as a key */
	struct hotlift_task *task;
	size_t range_count;
};

static int by_name(const void *left, const void *right)
{
	return strcmp(left, right);
}

static int from_library(struct refusal *refusal, int err)
{
	return err ? hint_refuse(refusal, err, "%s", hotlift_tasks_error()) : 0;
}

static uintptr_t code_of(const char *type)
{
	uint64_t hash = FNV_OFFSET;

	for (; *type; type++)
		hash = (hash ^ (unsigned char)*type) * FNV_PRIME;
	return hash;
}

static int create(struct task_table *table, const struct hint_line *line, struct refusal *refusal)
{
	struct named_task *named;
	struct hotlift_task *task;
	int err;

	if (tfind(line->task, &table->by_name, by_name))
		return hint_refuse(refusal, -EEXIST, "there is a task '%s' already", line->task);
	if (table->task_count == TASK_TABLE_MAX_TASKS ||
	    table->range_count + line->range_count > TASK_TABLE_MAX_RANGES)
		return hint_refuse(refusal, -E2BIG,
				   "a connection holds at most %d tasks with %d ranges in all",
				   TASK_TABLE_MAX_TASKS, TASK_TABLE_MAX_RANGES);
	err = hotlift_task_create(table->context, code_of(line->type), line->ranges,
				  line->range_count, &task);
	if (err)
		return from_library(refusal, err);

	named = report_if_null(malloc(sizeof(*named)));
	*named = (struct named_task){ .task = task, .range_count = line->range_count };
	snprintf(named->name, sizeof(named->name), "%s", line->task);
	report_if_null(tsearch(named, &table->by_name, by_name));
	table->task_count++;
	table->range_count += named->range_count;
	return 0;
}

static struct hotlift_task *take_out(struct task_table *table, struct named_task *named)
{
	struct hotlift_task *task = named->task;

	tdelete(named, &table->by_name, by_name);
	table->task_count--;
	table->range_count -= named->range_count;
	free(named);
	return task;
}

static int advance(struct task_table *table, const struct hint_line *line, struct refusal *refusal)
{
	struct named_task **named = tfind(line->task, &table->by_name, by_name);

	if (!named)
		return hint_refuse(refusal, -ENOENT, "there is no task '%s'", line->task);
	switch (line->verb) {
	case VERB_READY:
		return from_library(refusal, hotlift_task_ready((*named)->task));
	case VERB_BEGIN:
		return from_library(refusal, hotlift_task_begin((*named)->task));
	case VERB_END:
		return from_library(refusal, hotlift_task_end(take_out(table, *named)));
	default:
		return from_library(refusal, hotlift_task_cancel(take_out(table, *named)));
	}
}

int task_table_apply(struct task_table *table, const struct hint_line *line,
		     struct refusal *refusal)
{
	static const enum hotlift_advice advice[VERB_COUNT] = {
		[VERB_HOT] = HOTLIFT_HOT,
		[VERB_COLD] = HOTLIFT_COLD,
		[VERB_PIN] = HOTLIFT_PIN,
		[VERB_UNPIN] = HOTLIFT_UNPIN,
	};
	int err = 0;

	if (!table->context)
		err = hotlift_tasks_open_for(table->pid, table->uid, 0, &table->context);
	if (err)
		return from_library(refusal, err);
	if (line->verb == VERB_TASK)
		return create(table, line, refusal);
	if (line->verb < VERB_HOT)
		return advance(table, line, refusal);
	return from_library(refusal, hotlift_advise(table->context, advice[line->verb],
						    line->ranges, line->range_count));
}

void task_table_clear(struct task_table *table)
{
	hotlift_tasks_close(table->context);
	tdestroy(table->by_name, free);
	*table = (struct task_table){ .pid = table->pid, .uid = table->uid };
}
