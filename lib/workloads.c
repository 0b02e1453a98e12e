// SPDX-License-Identifier: MIT
#include "record.h"

static void set_defaults(void *record)
{
	struct hotlift_workload *workload = record;

	workload->uid = HOTLIFT_NO_UID;
	workload->fast_limit_bytes = HOTLIFT_UNLIMITED;
	workload->priority = HOTLIFT_DEFAULT_PRIORITY;
}

static const struct field workload_fields[] = {
	[HOTLIFT_WORKLOAD_A_PID] = FIELD(U32, hotlift_workload, pid),
	[HOTLIFT_WORKLOAD_A_CGROUP] = FIELD(STRING, hotlift_workload, cgroup),
	[HOTLIFT_WORKLOAD_A_FAST_LIMIT] = FIELD(U64, hotlift_workload, fast_limit_bytes),
	[HOTLIFT_WORKLOAD_A_FAST_AUTO] = FIELD(FLAG, hotlift_workload, fast_auto),
	[HOTLIFT_WORKLOAD_A_FAST_MIN] = FIELD(U64, hotlift_workload, fast_min_bytes),
	[HOTLIFT_WORKLOAD_A_PRIORITY] = FIELD(U32, hotlift_workload, priority),
	[HOTLIFT_WORKLOAD_A_ENROLLED] = FIELD(FLAG, hotlift_workload, enrolled),
	[HOTLIFT_WORKLOAD_A_NAME] = FIELD(STRING, hotlift_workload, name),
	[HOTLIFT_WORKLOAD_A_UID] = FIELD(U32, hotlift_workload, uid),
	[HOTLIFT_WORKLOAD_A_PROCESSES] = FIELD(U32, hotlift_workload, processes),
	[HOTLIFT_WORKLOAD_A_FAST_BYTES] = FIELD(U64, hotlift_workload, fast_bytes),
	[HOTLIFT_WORKLOAD_A_SLOW_BYTES] = FIELD(U64, hotlift_workload, slow_bytes),
	[HOTLIFT_WORKLOAD_A_FAST_ACCESSES] = FIELD(U64, hotlift_workload, fast_accesses),
	[HOTLIFT_WORKLOAD_A_SLOW_ACCESSES] = FIELD(U64, hotlift_workload, slow_accesses),
	[HOTLIFT_WORKLOAD_A_PROMOTED_PAGES] = FIELD(U64, hotlift_workload, promoted_pages),
	[HOTLIFT_WORKLOAD_A_DEMOTED_PAGES] = FIELD(U64, hotlift_workload, demoted_pages),
	[HOTLIFT_WORKLOAD_A_GROUP] = FIELD(STRING, hotlift_workload, group),
	[HOTLIFT_WORKLOAD_A_BY_USER] = FIELD(FLAG, hotlift_workload, by_user),
};

static const struct record_type workload_type = {
	RECORD_OF(hotlift_workload, workload_fields),
	.set_defaults = set_defaults,
};

int hotlift_get_workloads(struct hotlift *hl, struct hotlift_workload ***workloads)
{
	return record_dump(hl, HOTLIFT_CMD_GET_WORKLOADS, &workload_type, (void ***)workloads);
}

void hotlift_free_workloads(struct hotlift_workload **workloads)
{
	record_free_list(&workload_type, (void **)workloads);
}
