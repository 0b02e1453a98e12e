// SPDX-License-Identifier: GPL-2.0
/* Lists the workloads that a reader may see. Anyone may ask, so this holds up nobody. */
#include <linux/cgroup.h>
#include <linux/nsproxy.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>

#include "hints/directory.h"
#include "host/space.h"
#include "host/tunables.h"
#include "host/user_limit.h"
#include "listing.h"

/* For processes born between counting and listing. Any more wait for the next reading. */
#define SPARE_ENTRIES 64

static u32 count_processes(void)
{
	struct task_struct *process;
	u32 count = 0;

	rcu_read_lock();
	for_each_process(process)
		count += !(process->flags & PF_KTHREAD);
	rcu_read_unlock();
	return count;
}

/* The scanner's figures leave out what hints place. It does collect a workload's moves. */
static void add_hinted(struct hl_listing_entry *entry, struct task_struct *thread)
{
	const struct hl_directory *directory = hl_directory_find(READ_ONCE(thread->mm));
	struct hl_directory_totals totals = {};
	int tier;

	if (!directory)
		return;
	hl_directory_add_totals(directory, &totals);
	for (tier = 0; tier < HL_TIERS; tier++) {
		entry->usage.pages[tier] += totals.pages[tier];
		if (!entry->enrolled)
			entry->usage.moved_pages[tier] += totals.moved_pages[tier];
	}
}

/* The first entries are the accounts', in order. Other processes follow them. */
static void add_process(struct hl_listing *listing, u32 capacity, struct task_struct *process,
			bool manage_all)
{
	struct hl_space *space = NULL;
	struct task_struct *thread = hl_process_find_space(process, hl_space_find, &space);
	struct hl_listing_entry *entry;
	int account;

	if (!thread)
		return;
	account = hl_workload_account_of(thread, manage_all);
	if (account == HL_UNMANAGED || (account == HL_COMMON_ACCOUNT && listing->count == capacity))
		return;
	/* It was enrolled after the workloads were copied. */
	if (account != HL_COMMON_ACCOUNT && !listing->entries[account].enrolled)
		return;

	entry = &listing->entries[account == HL_COMMON_ACCOUNT ? listing->count++ : account];
	if (account == HL_COMMON_ACCOUNT) {
		entry->pid = task_tgid_vnr(process);
		entry->budget.limit_pages = U64_MAX;
		entry->budget.priority = HOTLIFT_DEFAULT_PRIORITY;
		if (space)
			hl_space_usage(space, &entry->usage);
	}
	add_hinted(entry, thread);
	if (!entry->processes++) {
		get_task_comm(entry->name, process);
		entry->uid = __task_cred(thread)->uid;
	}
	entry->foreign |= !hl_cred_is_callers(__task_cred(thread));
}

static int add_workload(struct hl_listing_entry *entry, const struct hl_workload *workload)
{
	entry->enrolled = true;
	entry->by_user = workload->by_user;
	entry->pid = pid_vnr(workload->root);
	strscpy(entry->group, workload->group, sizeof(entry->group));
	entry->budget = workload->budget;
	entry->usage = workload->usage;
	if (workload->budget.sizes_itself && workload->sized_limit_pages)
		entry->budget.limit_pages = workload->sized_limit_pages;
	if (!workload->cgroup)
		return 0;
	entry->cgroup_path = kzalloc(HOTLIFT_MAX_CGROUP_LEN + 1, GFP_KERNEL);
	if (!entry->cgroup_path)
		return -ENOMEM;
	cgroup_path_ns(workload->cgroup, entry->cgroup_path, HOTLIFT_MAX_CGROUP_LEN + 1,
		       current->nsproxy->cgroup_ns);
	return 0;
}

static int fill(struct hl_listing *listing, u32 capacity)
{
	struct task_struct *process;
	struct hl_tunables tunables;
	struct hl_workload workload;
	u32 account;
	int err;

	hl_tunables_get(&tunables);
	listing->count = HL_ACCOUNTS;
	for (account = 0; account < HL_ACCOUNTS; account++) {
		if (!hl_workload_get(account, &workload))
			continue;
		err = add_workload(&listing->entries[account], &workload);
		hl_workload_put(&workload);
		if (err)
			return err;
	}

	rcu_read_lock();
	for_each_process(process)
		add_process(listing, capacity, process, tunables.manage == HL_MANAGE_ALL);
	rcu_read_unlock();
	return 0;
}

/* One whose processes have all ended is as good as gone, unless it is a cgroup. */
static bool is_visible(const struct hl_listing_entry *entry, bool privileged)
{
	if (privileged)
		return entry->cgroup_path || entry->processes;
	return entry->processes && !entry->foreign && (entry->pid || entry->cgroup_path);
}

static void drop_invisible(struct hl_listing *listing, bool privileged)
{
	u32 kept = 0, i;

	for (i = 0; i < listing->count; i++) {
		if (is_visible(&listing->entries[i], privileged))
			listing->entries[kept++] = listing->entries[i];
		else
			kfree(listing->entries[i].cgroup_path);
	}
	listing->count = kept;
}

/* Return: NULL if memory is short. */
struct hl_listing *hl_listing_take(bool privileged)
{
	u32 capacity = HL_ACCOUNTS + count_processes() + SPARE_ENTRIES;
	struct hl_listing *listing;

	listing = kvzalloc(struct_size(listing, entries, capacity), GFP_KERNEL_ACCOUNT);
	if (!listing)
		return NULL;
	if (fill(listing, capacity)) {
		hl_listing_free(listing);
		return NULL;
	}
	drop_invisible(listing, privileged);
	return listing;
}

void hl_listing_free(struct hl_listing *listing)
{
	u32 i;

	for (i = 0; listing && i < listing->count; i++)
		kfree(listing->entries[i].cgroup_path);
	kvfree(listing);
}
