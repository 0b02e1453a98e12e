// SPDX-License-Identifier: GPL-2.0
/* The limits on hints: fast memory, kernel memory and rates. */
#include <linux/hashtable.h>
#include <linux/mm.h>
#include <linux/sched/signal.h>
#include <linux/sizes.h>
#include <linux/slab.h>

#include "allowance.h"
#include "host/topology.h"
#include "hotlift_hints.h"

/* A process can change its cgroup, and nothing tells us. */
#define RENEWAL_JIFFIES (HZ / 4)
#define METADATA_DIVISOR 256
#define COPY_BURST_NS (100 * NSEC_PER_MSEC)

struct hl_hint_group hl_workload_hint_groups[HL_ACCOUNTS];

static DEFINE_HASHTABLE(users, 4);
static DEFINE_MUTEX(users_lock);
static atomic_t generation;

static struct hl_user *find_or_create_user(kuid_t uid)
{
	struct hl_user *user;

	lockdep_assert_held(&users_lock);
	hash_for_each_possible(users, user, by_uid, __kuid_val(uid))
		if (uid_eq(user->uid, uid))
			return user;
	user = kzalloc(sizeof(*user), GFP_KERNEL);
	if (!user)
		return NULL;
	user->uid = uid;
	spin_lock_init(&user->buckets_lock);
	hash_add(users, &user->by_uid, __kuid_val(uid));
	return user;
}

/* Its workload has ended, and the next must not inherit its past. */
void hl_hint_group_forget(struct hl_hint_group *group)
{
	int tier;

	WRITE_ONCE(group->scanned_fast_pages, 0);
	WRITE_ONCE(group->scanned_hot_pages, 0);
	for (tier = 0; tier < HL_TIERS; tier++)
		atomic_long_set(&group->moved_pages[tier], 0);
}

static void add_to_group(struct hl_hint_group *group, int directories, long kept, long pinned)
{
	if (directories)
		atomic_add(directories, &group->directories);
	if (kept)
		atomic_long_add(kept, &group->kept_pages);
	if (pinned)
		atomic_long_add(pinned, &group->pinned_pages);
}

static void add_to_groups(const struct hl_allowance *allowance, int directories, long kept,
			  long pinned)
{
	add_to_group(allowance->group, directories, kept, pinned);
	if (allowance->by_user)
		add_to_group(&allowance->user->group, directories, kept, pinned);
}

static void count_in_group(const struct hl_allowance *allowance, int sign)
{
	add_to_groups(allowance, sign, sign * allowance->kept_pages,
		      sign * allowance->pinned_pages);
}

/* @allowance starts as zeros, and allows nothing until it is renewed. */
int hl_allowance_init(struct hl_allowance *allowance, kuid_t uid)
{
	mutex_lock(&users_lock);
	allowance->user = find_or_create_user(uid);
	if (allowance->user)
		allowance->user->directories++;
	mutex_unlock(&users_lock);
	if (!allowance->user)
		return -ENOMEM;
	allowance->group = &allowance->user->group;
	count_in_group(allowance, 1);
	return 0;
}

void hl_allowance_uninit(struct hl_allowance *allowance)
{
	count_in_group(allowance, -1);
	mutex_lock(&users_lock);
	if (!--allowance->user->directories) {
		hash_del(&allowance->user->by_uid);
		kfree(allowance->user);
	}
	mutex_unlock(&users_lock);
}

static int account_of(struct pid *pid, struct mm_struct *mm, bool manage_all)
{
	struct task_struct *process, *thread;
	int account = HL_UNMANAGED;

	rcu_read_lock();
	process = pid_task(pid, PIDTYPE_TGID);
	if (process) {
		for_each_thread(process, thread) {
			if (READ_ONCE(thread->mm) == mm) {
				account = hl_workload_account_of(thread, manage_all);
				break;
			}
		}
	}
	rcu_read_unlock();
	return account;
}

/* Hints do not push out what the scanner has found hot, up to half of the limit. */
static u64 share_with_scanner(struct hl_allowance *allowance, const struct hl_hint_group *group,
			      u64 limit_pages)
{
	long gained = atomic_long_read(&group->gained_pages) - READ_ONCE(group->gained_before_scan);
	u64 hot_pages = min(READ_ONCE(group->scanned_hot_pages), limit_pages / 2);

	allowance->doubtful_pages = clamp_t(s64, gained, 0, hot_pages);
	allowance->unscanned_pages =
		limit_pages - min(READ_ONCE(group->scanned_fast_pages), limit_pages);
	return limit_pages - hot_pages;
}

static void use_group(struct hl_allowance *allowance, struct hl_hint_group *group, bool by_user)
{
	if (group == allowance->group && by_user == allowance->by_user)
		return;
	count_in_group(allowance, -1);
	allowance->group = group;
	allowance->by_user = by_user;
	count_in_group(allowance, 1);
}

static void choose_group(struct hl_allowance *allowance, int account)
{
	struct hl_workload workload;
	bool enrolled = account > 0 && hl_workload_get(account, &workload);
	struct hl_hint_group *group = enrolled ? &hl_workload_hint_groups[account] :
						 &allowance->user->group;
	u64 tier_pages = hl_topology_fast_pages();
	u64 pages = tier_pages * allowance->tunables.hint_share_percent / 100;

	use_group(allowance, group, enrolled && workload.by_user);
	allowance->share_pages = pages;
	allowance->doubtful_pages = 0;
	allowance->unscanned_pages = pages;
	/* A limit that sizes itself goes by scans, which do not see hinted pages. */
	if (enrolled && !workload.budget.sizes_itself)
		pages = share_with_scanner(allowance, group, workload.budget.limit_pages);
	if (enrolled)
		hl_workload_put(&workload);
	tier_pages -= min(tier_pages, hl_workloads_guaranteed_pages(account));
	allowance->group_pages = min(pages, tier_pages);
}

/* Brings it up to date, if that is due. */
void hl_allowance_renew(struct hl_allowance *allowance, struct pid *pid, struct mm_struct *mm)
{
	int account;

	if (allowance->managed && allowance->generation == atomic_read(&generation) &&
	    time_before(jiffies, allowance->renewed_at + RENEWAL_JIFFIES))
		return;
	allowance->generation = atomic_read(&generation);
	allowance->renewed_at = jiffies;
	hl_tunables_get(&allowance->tunables);

	account = account_of(pid, mm, allowance->tunables.manage == HL_MANAGE_ALL);
	choose_group(allowance, account);
	allowance->managed = account != HL_UNMANAGED;
}

/* After a change of tunables or workloads. */
void hl_allowances_outdate(void)
{
	atomic_inc(&generation);
}

bool hl_allowances_are_as_of(int renewed_in)
{
	return atomic_read(&generation) == renewed_in;
}

/* Directories get even shares, and none gets what another has yet to give back. */
static s64 room_in(const struct hl_hint_group *group, s64 pages, s64 own_pages, bool pinned)
{
	s64 everyones_pages = atomic_long_read(pinned ? &group->pinned_pages : &group->kept_pages);

	return min(pages / max(atomic_read(&group->directories), 1) - own_pages,
		   max_t(s64, pages - everyones_pages, 0));
}

static s64 room_for(const struct hl_allowance *allowance, bool pinned)
{
	s64 own_pages = pinned ? allowance->pinned_pages : allowance->kept_pages;
	s64 room = room_in(allowance->group, allowance->group_pages, own_pages, pinned);

	if (!allowance->by_user)
		return room;
	return min(room,
		   room_in(&allowance->user->group, allowance->share_pages, own_pages, pinned));
}

/* Return: the pages that the directory may still keep. It is negative if it has too many. */
s64 hl_allowance_room(const struct hl_allowance *allowance)
{
	return room_for(allowance, false);
}

/* Return: the part of that room for which the scanner need not evict anything either. */
s64 hl_allowance_free_room(const struct hl_allowance *allowance)
{
	s64 pages = min(allowance->unscanned_pages, allowance->group_pages);

	pages -= atomic_long_read(&allowance->group->kept_pages);
	return max_t(s64, min(pages, hl_allowance_room(allowance)), 0);
}

/* Return: the pages to give up, if that is positive. */
s64 hl_allowance_excess(const struct hl_allowance *allowance)
{
	return -hl_allowance_room(allowance) - allowance->doubtful_pages;
}

s64 hl_allowance_pin_room(const struct hl_allowance *allowance)
{
	return room_for(allowance, true);
}

void hl_allowance_charge(struct hl_allowance *allowance, long kept_pages, long pinned_pages)
{
	WRITE_ONCE(allowance->kept_pages, allowance->kept_pages + kept_pages);
	WRITE_ONCE(allowance->pinned_pages, allowance->pinned_pages + pinned_pages);
	add_to_groups(allowance, 0, kept_pages, pinned_pages);
}

static bool take(struct hl_user *user, struct hl_bucket *bucket, u64 cost_ns, u64 burst_ns)
{
	u64 now_ns = ktime_get_mono_fast_ns();
	bool taken;

	spin_lock(&user->buckets_lock);
	taken = hl_bucket_take(bucket, now_ns, cost_ns, burst_ns);
	spin_unlock(&user->buckets_lock);
	return taken;
}

bool hl_allowance_take_ranges(struct hl_allowance *allowance, u32 ranges)
{
	return take(allowance->user, &allowance->user->ranges,
		    (u64)ranges * (NSEC_PER_SEC / HOTLIFT_MAX_RANGES_PER_S), NSEC_PER_SEC);
}

bool hl_allowance_take_copies(struct hl_allowance *allowance, u32 pages)
{
	u64 cost_ns = pages * PAGE_SIZE * NSEC_PER_SEC / SZ_1M / allowance->tunables.hint_rate_mib;

	return take(allowance->user, &allowance->user->copies, cost_ns, COPY_BURST_NS);
}

/* Return: zeroed memory for kvfree() and hl_allowance_repay(), or -ENOBUFS or -ENOMEM. */
void *hl_allowance_alloc(struct hl_allowance *allowance, size_t bytes)
{
	long most = totalram_pages() * (PAGE_SIZE / METADATA_DIVISOR);
	void *memory = ERR_PTR(-ENOBUFS);

	if (atomic_long_add_return(bytes, &allowance->user->metadata_bytes) <= most)
		memory = kvzalloc(bytes, GFP_KERNEL_ACCOUNT | __GFP_NOWARN) ?: ERR_PTR(-ENOMEM);
	if (IS_ERR(memory))
		hl_allowance_repay(allowance, bytes);
	return memory;
}

void hl_allowance_repay(struct hl_allowance *allowance, size_t bytes)
{
	atomic_long_sub(bytes, &allowance->user->metadata_bytes);
}

u64 hl_allowances_metadata_bytes(void)
{
	const struct hl_user *user;
	u64 bytes = 0;
	int bucket;

	mutex_lock(&users_lock);
	hash_for_each(users, bucket, user, by_uid)
		bytes += atomic_long_read(&user->metadata_bytes);
	mutex_unlock(&users_lock);
	return bytes;
}
