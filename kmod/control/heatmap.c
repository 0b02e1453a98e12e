// SPDX-License-Identifier: GPL-2.0
/* Checks a request for a process's heat, and whether its sender may see that process. */
#include <linux/log2.h>
#include <linux/ptrace.h>
#include <linux/sched/mm.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>

#include "compat/imports.h"
#include "heatmap.h"
#include "mm/lock.h"

const struct nla_policy hl_heatmap_policy[] = {
	[HOTLIFT_HEATMAP_A_PID] = NLA_POLICY_MIN(NLA_U32, 1),
	[HOTLIFT_HEATMAP_A_CELL_BYTES] = { .type = NLA_U64 },
	[HOTLIFT_HEATMAP_A_START] = { .type = NLA_U64 },
};

static int parse(struct genl_info *info, struct hl_cells *cells)
{
	const struct nlattr *size = info->attrs[HOTLIFT_HEATMAP_A_CELL_BYTES];
	const struct nlattr *start = info->attrs[HOTLIFT_HEATMAP_A_START];

	if (!info->attrs[HOTLIFT_HEATMAP_A_PID] || !size) {
		GENL_SET_ERR_MSG(info, "name a process and the size of a cell");
		return -EINVAL;
	}
	cells->cell_bytes = nla_get_u64(size);
	cells->address = start ? nla_get_u64(start) & PAGE_MASK : 0;
	if (is_power_of_2(cells->cell_bytes) && cells->cell_bytes >= PAGE_SIZE &&
	    cells->cell_bytes <= HOTLIFT_MAX_CELL_BYTES)
		return 0;
	NL_SET_ERR_MSG_ATTR(info->extack, size, "a cell is a power of two from one page to 1 TiB");
	return -EINVAL;
}

/* The main thread may have exited while others run on. */
static struct task_struct *get_live_thread(pid_t pid)
{
	struct task_struct *process, *thread, *found = NULL;

	rcu_read_lock();
	process = pid_task(find_vpid(pid), PIDTYPE_PID);
	if (process && !(process->flags & PF_KTHREAD))
		for_each_thread(process, thread)
			if (!found && READ_ONCE(thread->mm))
				found = get_task_struct(thread);
	rcu_read_unlock();
	return found;
}

/* Addresses are for those who may read /proc/PID/maps. The lock keeps an exec from interfering. */
static int read_thread(struct task_struct *thread, struct hl_cells *cells)
{
	struct mm_struct *mm;
	int err = 0;

	if (!down_read_trylock(&thread->signal->exec_update_lock))
		return -EBUSY;
	mm = hl_mm_grab(thread);
	if (!cells->privileged && !hl_kernel(ptrace_may_access)(thread, PTRACE_MODE_READ_FSCREDS))
		err = -EPERM;
	up_read(&thread->signal->exec_update_lock);
	if (!mm)
		return -ESRCH;
	if (!err && !hl_cells_read(cells, mm))
		err = -EBUSY;
	mmdrop(mm);
	return err;
}

static int read_process(struct genl_info *info, struct hl_cells *cells)
{
	u32 pid = nla_get_u32(info->attrs[HOTLIFT_HEATMAP_A_PID]);
	struct task_struct *thread = get_live_thread(min_t(u32, pid, INT_MAX));
	int err = -ESRCH;

	if (thread) {
		err = read_thread(thread, cells);
		put_task_struct(thread);
	}
	if (err == -ESRCH)
		GENL_SET_ERR_MSG(info, "no such process, or it has no memory of its own");
	else if (err == -EPERM)
		GENL_SET_ERR_MSG(info, "only root may look into another user's process");
	else if (err)
		GENL_SET_ERR_MSG(info, "the process's address space is busy; try again");
	return err;
}

/* Return: the cells, to be freed with kvfree(), or an error pointer. */
struct hl_cells *hl_heatmap_take(struct genl_info *info, bool privileged)
{
	struct hl_cells *cells = kvzalloc(sizeof(*cells), GFP_KERNEL_ACCOUNT);
	int err;

	if (!cells)
		return ERR_PTR(-ENOMEM);
	cells->privileged = privileged;
	err = parse(info, cells) ?: read_process(info, cells);
	if (!err)
		return cells;
	kvfree(cells);
	return ERR_PTR(err);
}
