// SPDX-License-Identifier: GPL-2.0
/* Checks a hint as it comes over netlink, finds whose it is, and replies. */
#include <linux/cred.h>
#include <linux/mmap_lock.h>
#include <linux/sched/coredump.h>
#include <linux/sched/mm.h>
#include <linux/sched/signal.h>

#include "compat/kernel.h"
#include "hint.h"
#include "host/stats.h"
#include "mm/lock.h"
#include "request.h"

#define MOST_VMA_LOOKUPS 4096

#define refuse(info, err, why)               \
	({                                   \
		GENL_SET_ERR_MSG(info, why); \
		err;                         \
	})

const struct nla_policy hl_hint_policy[__HOTLIFT_HINT_A_COUNT] = {
	[HOTLIFT_HINT_A_OP] = NLA_POLICY_RANGE(NLA_U32, 1, __HOTLIFT_HINT_COUNT - 1),
	[HOTLIFT_HINT_A_FLAGS] = NLA_POLICY_MASK(NLA_U32, HOTLIFT_HINT_F_ALL),
	[HOTLIFT_HINT_A_TASK] = { .type = NLA_U64 },
	[HOTLIFT_HINT_A_RANGES] = { .type = NLA_BINARY },
	[HOTLIFT_HINT_A_PID] = NLA_POLICY_MIN(NLA_U32, 1),
	[HOTLIFT_HINT_A_UID] = { .type = NLA_U32 },
};

/* The process that a hint is about, with references. */
struct subject {
	struct mm_struct *mm; /* holds mm_count */
	struct pid *pid;
	kuid_t uid;
};

static int check_range(struct genl_info *info, struct hotlift_hint_range *range,
		       struct hl_range_sums *sums)
{
	switch (hl_range_check(range, sums)) {
	case HL_RANGE_EMPTY:
		return refuse(info, -EINVAL, "a range is empty");
	case HL_RANGE_WRAPS:
		return refuse(info, -EINVAL, "a range wraps around the end of memory");
	case HL_RANGE_BAD_FLAGS:
		return refuse(info, -EINVAL, "a range has a flag that this module does not know");
	case HL_RANGE_TOO_MANY_ROWS:
		return refuse(info, -E2BIG, "the ranges of one hint have at most 65536 rows");
	case HL_RANGE_TOO_LARGE:
		return refuse(info, -E2BIG, "the ranges of one hint cover at most 64 GiB");
	case HL_RANGE_SOUND:
		break;
	}
	if (hl_range_row_start(range, range->rows - 1) + range->length > TASK_SIZE_MAX)
		return refuse(info, -EFAULT, "a range is outside user memory");
	return 0;
}

static int parse_ranges(struct genl_info *info, struct hl_ranges *ranges)
{
	const struct nlattr *attr = info->attrs[HOTLIFT_HINT_A_RANGES];
	int err = 0;
	u32 i;

	if (!attr || !nla_len(attr))
		return 0;
	if (nla_len(attr) % sizeof(*ranges->list))
		return refuse(info, -EINVAL, "the ranges are not a whole number of structures");
	if (nla_len(attr) / sizeof(*ranges->list) > HOTLIFT_MAX_HINT_RANGES)
		return refuse(info, -E2BIG, "one hint has at most 256 ranges");
	ranges->list = kmemdup(nla_data(attr), nla_len(attr), GFP_KERNEL);
	if (!ranges->list)
		return -ENOMEM;
	ranges->count = nla_len(attr) / sizeof(*ranges->list);
	for (i = 0; i < ranges->count && !err; i++)
		err = check_range(info, &ranges->list[i], &ranges->sums);
	return err;
}

static int parse(struct genl_info *info, struct hl_hint *hint)
{
	struct nlattr **attrs = info->attrs;
	bool is_advice;
	int err;

	if (!attrs[HOTLIFT_HINT_A_OP])
		return refuse(info, -EINVAL, "a hint needs an operation");
	hint->op = nla_get_u32(attrs[HOTLIFT_HINT_A_OP]);
	if (attrs[HOTLIFT_HINT_A_FLAGS])
		hint->flags = nla_get_u32(attrs[HOTLIFT_HINT_A_FLAGS]);
	if (attrs[HOTLIFT_HINT_A_TASK])
		hint->task = nla_get_u64(attrs[HOTLIFT_HINT_A_TASK]);
	else if (hint->op <= HOTLIFT_HINT_END)
		return refuse(info, -EINVAL, "that hint needs a task");

	err = parse_ranges(info, &hint->ranges);
	is_advice = hint->op >= HOTLIFT_HINT_HOT && hint->op <= HOTLIFT_HINT_UNPIN;
	if (!err && is_advice && !hint->ranges.count)
		return refuse(info, -EINVAL, "that hint needs a range");
	return err;
}

/* A set-uid program, or one that has hidden its memory, is not its user's. */
static bool is_owned_by(struct task_struct *task, struct mm_struct *mm, kuid_t uid)
{
	const struct cred *cred = __task_cred(task);

	return uid_eq(cred->uid, uid) && uid_eq(cred->euid, uid) && uid_eq(cred->suid, uid) &&
	       hl_task_is_dumpable(task, mm);
}

/* In an RCU read-side section. Return: a thread of @process that still has its memory. */
static struct task_struct *take_subject(struct task_struct *process, struct subject *subject)
{
	struct task_struct *thread;

	for_each_thread(process, thread) {
		subject->mm = hl_mm_grab(thread);
		if (subject->mm) {
			subject->pid = get_pid(task_tgid(thread));
			subject->uid = __task_cred(thread)->uid;
			return thread;
		}
	}
	return NULL;
}

/* In an RCU read-side section. */
static int take_users_subject(struct genl_info *info, struct task_struct *process, kuid_t uid,
			      struct subject *subject)
{
	struct task_struct *thread;
	int err = 0;

	/* A set-uid program has its new address space before it has its new owner. */
	if (!down_read_trylock(&process->signal->exec_update_lock))
		return refuse(info, -EAGAIN, "that process is in the middle of an exec");
	thread = take_subject(process, subject);
	if (!thread)
		err = refuse(info, -ESRCH, "no such process");
	else if (!uid_eq(uid, GLOBAL_ROOT_UID) && !is_owned_by(thread, subject->mm, uid))
		err = refuse(info, -EPERM, "that process is another user's");
	up_read(&process->signal->exec_update_lock);
	return err;
}

static int find_relayed(struct genl_info *info, struct subject *subject)
{
	const struct nlattr *user = info->attrs[HOTLIFT_HINT_A_UID];
	kuid_t uid = user ? make_kuid(current_user_ns(), nla_get_u32(user)) : GLOBAL_ROOT_UID;
	u32 number = nla_get_u32(info->attrs[HOTLIFT_HINT_A_PID]);
	struct task_struct *task;
	int err;

	rcu_read_lock();
	task = pid_task(find_vpid(min_t(u32, number, INT_MAX)), PIDTYPE_PID);
	if (task)
		err = take_users_subject(info, task, uid, subject);
	else
		err = refuse(info, -ESRCH, "no such process");
	rcu_read_unlock();
	return err;
}

static int find_subject(struct genl_info *info, struct subject *subject, bool privileged)
{
	const struct nlattr *pid = info->attrs[HOTLIFT_HINT_A_PID];

	if (pid && privileged)
		return find_relayed(info, subject);
	if (pid && nla_get_u32(pid) != task_tgid_vnr(current))
		return refuse(info, -EPERM, "a process may hint its own memory only");
	subject->mm = hl_mm_grab(current);
	subject->pid = get_pid(task_tgid(current));
	subject->uid = current_uid();
	return subject->mm ? 0 : refuse(info, -ESRCH, "the sender has no memory");
}

static bool is_mapped(struct mm_struct *mm, const struct hotlift_hint_range *range, u32 *lookups)
{
	u32 row;

	if (hl_chunk_is_mapped(mm, range->start,
			       hl_range_row_start(range, range->rows - 1) + range->length, lookups))
		return true;
	for (row = 0; row < range->rows && *lookups; row++) {
		u64 start = hl_range_row_start(range, row);

		if (!hl_chunk_is_mapped(mm, start, start + range->length, lookups))
			return false;
	}
	return true;
}

/* A courtesy to the sender: a hole does no harm, so a busy mmap lock is not waited out. */
static int check_mapped(struct genl_info *info, struct mm_struct *mm, const struct hl_hint *hint)
{
	u32 i, lookups = MOST_VMA_LOOKUPS;
	bool mapped = true;

	if (!hint->ranges.count || hl_hint_op_only_releases(hint->op) || !hl_mm_trylock(mm, false))
		return 0;
	for (i = 0; i < hint->ranges.count && mapped; i++)
		mapped = is_mapped(mm, &hint->ranges.list[i], &lookups);
	hl_mm_unlock(mm, false);
	return mapped ? 0 : refuse(info, -EFAULT, "a range is not mapped");
}

static int carry_out(const struct subject *subject, struct hl_hint *hint)
{
	struct hl_directory *directory =
		hl_directory_get_or_create(subject->mm, subject->pid, subject->uid);
	int err;

	if (IS_ERR(directory))
		return PTR_ERR(directory);
	err = mutex_lock_killable(&directory->lock);
	if (!err) {
		/* Processes can share an address space, and the first may have left it. */
		if (directory->pid != subject->pid) {
			put_pid(directory->pid);
			directory->pid = get_pid(subject->pid);
		}
		err = hl_hint_carry_out(directory, hint);
		mutex_unlock(&directory->lock);
	}
	hl_directory_put(directory);
	return err;
}

static int put_outcome(struct sk_buff *reply, const struct hl_hint *hint)
{
	int type;

	for (type = HOTLIFT_OUTCOME_A_PAD + 1; type < ARRAY_SIZE(hint->outcome); type++)
		if (nla_put_u64_64bit(reply, type, hint->outcome[type], HOTLIFT_OUTCOME_A_PAD))
			return -EMSGSIZE;
	if (!hint->counts)
		return 0;
	return nla_put_64bit(reply, HOTLIFT_OUTCOME_A_COUNTS,
			     hint->counted_chunks * sizeof(*hint->counts), hint->counts,
			     HOTLIFT_OUTCOME_A_PAD);
}

static int send_reply(const struct genl_family *family, struct genl_info *info,
		      const struct hl_hint *hint)
{
	size_t bytes = ARRAY_SIZE(hint->outcome) * nla_total_size_64bit(sizeof(u64)) +
		       nla_total_size_64bit(hint->counted_chunks * sizeof(*hint->counts));
	struct sk_buff *reply = genlmsg_new(bytes, GFP_KERNEL | __GFP_NOWARN);
	void *header;

	if (!reply)
		return -ENOMEM;
	header = genlmsg_put_reply(reply, info, family, 0, HOTLIFT_CMD_HINT);
	if (!header || put_outcome(reply, hint)) {
		nlmsg_free(reply);
		return -EMSGSIZE;
	}
	genlmsg_end(reply, header);
	return genlmsg_reply(reply, info);
}

int hl_hint_request(const struct genl_family *family, struct genl_info *info, bool privileged)
{
	struct hl_hint hint = { .extack = info->extack };
	struct subject subject = {};
	int err = parse(info, &hint);

	if (!err)
		err = find_subject(info, &subject, privileged);
	if (!err)
		err = check_mapped(info, subject.mm, &hint);
	if (!err)
		err = carry_out(&subject, &hint);
	if (err == -ENOBUFS)
		GENL_SET_ERR_MSG(info,
				 "this user's hints take all the kernel memory that they may");
	else if (err == -ENOMEM)
		GENL_SET_ERR_MSG(info, "the kernel is short of memory");
	if (err)
		hl_stat_add(&hl_stats.hints[HOTLIFT_HINTS_A_REFUSED], 1);
	else if (hint.flags & HOTLIFT_HINT_F_REPLY)
		err = send_reply(family, info, &hint);

	if (subject.mm)
		mmdrop(subject.mm);
	put_pid(subject.pid);
	kvfree(hint.counts);
	kfree(hint.ranges.list);
	return err;
}
