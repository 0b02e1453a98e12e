// SPDX-License-Identifier: MIT
#include <errno.h>
#include <string.h>

#include "cgroup.h"
#include "request.h"

#define BUDGET_LIMITS (HOTLIFT_BUDGET_FAST_LIMIT | HOTLIFT_BUDGET_FAST_AUTO)
#define BUDGET_KNOWN (BUDGET_LIMITS | HOTLIFT_BUDGET_FAST_MIN | HOTLIFT_BUDGET_PRIORITY)

struct enrolment {
	pid_t pid;
	const char *cgroup; /* NULL for a process */
	const char *group;
	const struct hotlift_budget *budget;
};

static int fill_budget(struct nl_msg *message, const struct hotlift_budget *budget)
{
	int err = 0;

	if (budget->given & HOTLIFT_BUDGET_FAST_LIMIT)
		err |= nla_put_u64(message, HOTLIFT_WORKLOAD_A_FAST_LIMIT,
				   budget->fast_limit_bytes);
	if (budget->given & HOTLIFT_BUDGET_FAST_AUTO)
		err |= nla_put_flag(message, HOTLIFT_WORKLOAD_A_FAST_AUTO);
	if (budget->given & HOTLIFT_BUDGET_FAST_MIN)
		err |= nla_put_u64(message, HOTLIFT_WORKLOAD_A_FAST_MIN, budget->fast_min_bytes);
	if (budget->given & HOTLIFT_BUDGET_PRIORITY)
		err |= nla_put_u32(message, HOTLIFT_WORKLOAD_A_PRIORITY, budget->priority);
	return err;
}

static int fill_enrolment(struct nl_msg *message, const void *input)
{
	const struct enrolment *enrolment = input;
	int err = 0;

	if (enrolment->cgroup)
		err = nla_put_string(message, HOTLIFT_WORKLOAD_A_CGROUP, enrolment->cgroup);
	else if (enrolment->pid)
		err = nla_put_u32(message, HOTLIFT_WORKLOAD_A_PID, enrolment->pid);
	if (enrolment->group)
		err |= nla_put_string(message, HOTLIFT_WORKLOAD_A_GROUP, enrolment->group);
	return err || (enrolment->budget && fill_budget(message, enrolment->budget));
}

static int check_budget(struct hotlift *hl, const struct hotlift_budget *budget)
{
	if (budget->given & ~(uint64_t)BUDGET_KNOWN)
		return handle_fail(hl, -EOPNOTSUPP,
				   "the budget has settings that libhotlift %s lacks",
				   hotlift_version());
	if ((budget->given & BUDGET_LIMITS) == BUDGET_LIMITS)
		return handle_fail(hl, -EINVAL, "a fast limit is fixed or automatic, not both");
	if ((budget->given & HOTLIFT_BUDGET_PRIORITY) && budget->priority > HOTLIFT_MAX_PRIORITY)
		return handle_fail(hl, -ERANGE, "a priority is at most %d", HOTLIFT_MAX_PRIORITY);
	return 0;
}

static int submit(struct hotlift *hl, enum hotlift_cmd command, const struct enrolment *enrolment)
{
	struct request request = { command, .fill = fill_enrolment, .input = enrolment };
	int err = enrolment->budget ? check_budget(hl, enrolment->budget) : 0;

	return err ? err : request_run(hl, &request);
}

static int submit_pid(struct hotlift *hl, enum hotlift_cmd command, pid_t pid,
		      const struct hotlift_budget *budget)
{
	struct enrolment enrolment = { .pid = pid, .budget = budget };

	if (pid < 1)
		return handle_fail(hl, -EINVAL, "%d is not a process id", pid);
	return submit(hl, command, &enrolment);
}

static int submit_cgroup(struct hotlift *hl, enum hotlift_cmd command, const char *path,
			 const struct hotlift_budget *budget)
{
	struct enrolment enrolment = { .budget = budget };

	if (!path || !*path)
		return handle_fail(hl, -EINVAL, "the cgroup path is empty");
	enrolment.cgroup = cgroup_strip_mount(path, "/proc/self/mounts");
	if (strlen(enrolment.cgroup) > HOTLIFT_MAX_CGROUP_LEN)
		return handle_fail(hl, -ENAMETOOLONG, "the cgroup path is longer than %d bytes",
				   HOTLIFT_MAX_CGROUP_LEN);
	return submit(hl, command, &enrolment);
}

static int submit_group(struct hotlift *hl, enum hotlift_cmd command,
			const struct enrolment *enrolment)
{
	const char *group = enrolment->group;

	if (!group || !*group || strlen(group) > HOTLIFT_MAX_WORD_LEN)
		return handle_fail(hl, -EINVAL, "a group's name has 1 to %d bytes",
				   HOTLIFT_MAX_WORD_LEN);
	return submit(hl, command, enrolment);
}

int hotlift_add_pid(struct hotlift *hl, pid_t pid, const struct hotlift_budget *budget)
{
	return submit_pid(hl, HOTLIFT_CMD_ADD_WORKLOAD, pid, budget);
}

int hotlift_add_cgroup(struct hotlift *hl, const char *path, const struct hotlift_budget *budget)
{
	return submit_cgroup(hl, HOTLIFT_CMD_ADD_WORKLOAD, path, budget);
}

int hotlift_remove_pid(struct hotlift *hl, pid_t pid)
{
	return submit_pid(hl, HOTLIFT_CMD_REMOVE_WORKLOAD, pid, NULL);
}

int hotlift_remove_cgroup(struct hotlift *hl, const char *path)
{
	return submit_cgroup(hl, HOTLIFT_CMD_REMOVE_WORKLOAD, path, NULL);
}

int hotlift_add_to_group(struct hotlift *hl, const char *group, pid_t pid,
			 const struct hotlift_budget *budget)
{
	struct enrolment enrolment = { .pid = pid, .group = group, .budget = budget };

	if (pid < 1)
		return handle_fail(hl, -EINVAL, "%d is not a process id", pid);
	return submit_group(hl, HOTLIFT_CMD_ADD_WORKLOAD, &enrolment);
}

int hotlift_reset_pid(struct hotlift *hl, pid_t pid)
{
	return submit_pid(hl, HOTLIFT_CMD_RESET_WORKLOAD, pid, NULL);
}

int hotlift_reset_cgroup(struct hotlift *hl, const char *path)
{
	return submit_cgroup(hl, HOTLIFT_CMD_RESET_WORKLOAD, path, NULL);
}

int hotlift_reset_group(struct hotlift *hl, const char *group)
{
	return submit_group(hl, HOTLIFT_CMD_RESET_WORKLOAD, &(struct enrolment){ .group = group });
}
