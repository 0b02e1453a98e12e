// SPDX-License-Identifier: GPL-2.0
/*
 * Ends the exposure of huge PMDs from a timer. It lasts tens of microseconds,
 * and on a busy host our thread can wait milliseconds for a CPU, by when every
 * huge page would look hot.
 *
 * The timer takes no lock. A reference keeps the table's page from being reused,
 * and the worst that a table in flux can do is spoil one sample.
 */
#include <linux/mm.h>

#include "snapshot.h"

static_assert((_PAGE_PRESENT | _PAGE_RW | _PAGE_ACCESSED | _PAGE_DIRTY) <= U8_MAX);

static const pmd_t *table_of(const pmd_t *pmd)
{
	return PTR_ALIGN_DOWN(pmd, PAGE_SIZE);
}

bool hl_snapshot_can_cover(const struct hl_snapshot *snapshot, const pmd_t *pmd)
{
	return !snapshot->table || snapshot->table == table_of(pmd);
}

/* Entries come in ascending order, and the caller holds the table's lock. */
void hl_snapshot_cover(struct hl_snapshot *snapshot, const pmd_t *pmd)
{
	if (!snapshot->table) {
		snapshot->table = table_of(pmd);
		snapshot->first = pmd - snapshot->table;
		get_page(virt_to_page(pmd));
	}
	snapshot->end = pmd - snapshot->table + 1;
}

static enum hrtimer_restart take(struct hrtimer *timer)
{
	struct hl_snapshot *snapshot = container_of(timer, struct hl_snapshot, timer);
	u32 i;

	snapshot->taken_ns = ktime_get_ns();
	for (i = snapshot->first; i < snapshot->end; i++)
		snapshot->flags[i] = native_pmd_val(READ_ONCE(snapshot->table[i]));
	return HRTIMER_NORESTART;
}

static void start_timer(void *info)
{
	struct hl_snapshot *snapshot = info;

	snapshot->started_ns = ktime_get_ns();
	hrtimer_start(&snapshot->timer, snapshot->started_ns + snapshot->delay_ns,
		      HRTIMER_MODE_ABS_PINNED_HARD);
	/* Pairs with hl_snapshot_finish(), after which the snapshot may be freed. */
	smp_store_release(&snapshot->started, true);
}

/*
 * The timer runs on a CPU that the process uses. Ours is about to go idle, and
 * can be slow to wake, most of all in a virtual machine.
 */
void hl_snapshot_start(struct hl_snapshot *snapshot, struct mm_struct *mm, u64 delay_ns)
{
	unsigned int cpu = cpumask_any_but(mm_cpumask(mm), raw_smp_processor_id());

	if (!snapshot->table)
		return;
	snapshot->delay_ns = delay_ns;
	hrtimer_init(&snapshot->timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS_PINNED_HARD);
	snapshot->timer.function = take;
	INIT_CSD(&snapshot->call, start_timer, snapshot);
	if (cpu >= nr_cpu_ids || smp_call_function_single_async(cpu, &snapshot->call))
		start_timer(snapshot);
}

/* Takes it now, if it is still due. Return: the exposure, or 0 if it covered nothing. */
u64 hl_snapshot_finish(struct hl_snapshot *snapshot)
{
	if (!snapshot->table)
		return 0;
	smp_cond_load_acquire(&snapshot->started, VAL);
	if (hrtimer_cancel(&snapshot->timer))
		take(&snapshot->timer);
	put_page(virt_to_page(snapshot->table));
	snapshot->table = NULL;
	return snapshot->taken_ns - snapshot->started_ns;
}
