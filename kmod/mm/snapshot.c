// SPDX-License-Identifier: GPL-2.0
/*
 * Ends the exposure of huge PMDs from a timer. It lasts tens of microseconds,
 * and on a busy host our thread can wait milliseconds for a CPU, by when every
 * huge page would look hot.
 *
 * Nothing is held in between, least of all the table's page: older kernels take a
 * reference on that to mean that hugetlb shares it. The timer finds the table anew,
 * under an mmap lock that it only tries, as BPF's stack maps do from interrupts.
 */
#include <linux/mm.h>

#include "compat/kernel.h"
#include "entries.h"
#include "lock.h"
#include "snapshot.h"

static_assert((_PAGE_PRESENT | _PAGE_RW | _PAGE_ACCESSED | _PAGE_DIRTY) <= U8_MAX);

bool hl_snapshot_can_cover(const struct hl_snapshot *snapshot, unsigned long address)
{
	return !snapshot->end || !((snapshot->start ^ address) & PUD_MASK);
}

/* Huge pages come in ascending order. */
void hl_snapshot_cover(struct hl_snapshot *snapshot, unsigned long address)
{
	if (!snapshot->end)
		snapshot->start = address;
	snapshot->end = address + PMD_SIZE;
}

/* Under the mmap lock, which munmap() also holds only for reading while it frees tables. */
static void take(struct hl_snapshot *snapshot)
{
	const pmd_t *pmd = NULL;
	unsigned long address;

	if (find_vma_intersection(snapshot->mm, snapshot->start, snapshot->end))
		pmd = hl_find_pmd(snapshot->mm, snapshot->start);
	snapshot->taken_ns = ktime_get_ns();
	for (address = snapshot->start; pmd && address < snapshot->end; address += PMD_SIZE)
		snapshot->flags[pmd_index(address)] = native_pmd_val(READ_ONCE(*pmd++));
}

static enum hrtimer_restart on_timer(struct hrtimer *timer)
{
	struct hl_snapshot *snapshot = container_of(timer, struct hl_snapshot, timer);

	if (hl_mm_trylock(snapshot->mm, false)) {
		take(snapshot);
		hl_mm_unlock(snapshot->mm, false);
	}
	return HRTIMER_NORESTART;
}

static void start_timer(void *info)
{
	struct hl_snapshot *snapshot = info;

	snapshot->started_ns = ktime_get_ns();
	hrtimer_start(&snapshot->timer, snapshot->started_ns + snapshot->delay_ns,
		      HRTIMER_MODE_ABS_PINNED);
	/* Pairs with hl_snapshot_finish(), after which the snapshot may be freed. */
	smp_store_release(&snapshot->started, true);
}

/* Ours is about to go idle, and can be slow to wake, most of all in a virtual machine. */
static unsigned int choose_cpu(struct mm_struct *mm)
{
	unsigned int cpu;

	for_each_cpu(cpu, mm_cpumask(mm))
		if (cpu != raw_smp_processor_id() && !hl_cpu_is_isolated(cpu))
			return cpu;
	return nr_cpu_ids;
}

void hl_snapshot_start(struct hl_snapshot *snapshot, struct mm_struct *mm, u64 delay_ns)
{
	unsigned int cpu;

	if (!snapshot->end)
		return;
	snapshot->mm = mm;
	snapshot->delay_ns = delay_ns;
	hl_hrtimer_setup(&snapshot->timer, on_timer, HRTIMER_MODE_ABS_PINNED);
	INIT_CSD(&snapshot->call, start_timer, snapshot);
	cpu = choose_cpu(mm);
	if (cpu >= nr_cpu_ids || smp_call_function_single_async(cpu, &snapshot->call))
		start_timer(snapshot);
}

/* Takes it now, if the timer has not. Return: the exposure, or 0 if nothing was read. */
u64 hl_snapshot_finish(struct hl_snapshot *snapshot)
{
	if (!snapshot->end)
		return 0;
	smp_cond_load_acquire(&snapshot->started, VAL);
	hrtimer_cancel(&snapshot->timer);
	if (!snapshot->taken_ns && hl_mm_lock(snapshot->mm, false)) {
		take(snapshot);
		hl_mm_unlock(snapshot->mm, false);
	}
	snapshot->end = 0;
	return snapshot->taken_ns ? snapshot->taken_ns - snapshot->started_ns : 0;
}
