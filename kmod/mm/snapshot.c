// SPDX-License-Identifier: GPL-2.0
/*
 * Makes the early read of huge PMDs from a timer. The exposure lasts tens of microseconds,
 * and on a busy host our thread can wait milliseconds for a CPU, by when every
 * huge page would look hot.
 *
 * Nothing is held in between, least of all the table's page: older kernels take a
 * reference on that to mean that hugetlb shares it. The timer finds the table anew,
 * under an mmap lock that it only tries, as BPF's stack maps do from interrupts.
 */
#include <linux/mm.h>
#include <linux/random.h>

#include "compat/kernel.h"
#include "entries.h"
#include "lock.h"
#include "snapshot.h"

static_assert((_PAGE_PRESENT | _PAGE_RW | _PAGE_ACCESSED | _PAGE_DIRTY) <= U8_MAX);

/* Huge pages come in ascending order. */
void hl_snapshot_cover(struct hl_snapshot *snapshot, unsigned long address)
{
	if (!snapshot->end)
		snapshot->start = address;
	snapshot->end = address + PMD_SIZE;
	__set_bit(pmd_index(address), snapshot->covered);
}

/* Under the mmap lock, which munmap() also holds only for reading while it frees tables. */
static void take(struct hl_snapshot *snapshot, enum hl_moment moment)
{
	struct vm_area_struct *vma =
		find_vma_intersection(snapshot->mm, snapshot->start, snapshot->end);
	unsigned long address;
	const pmd_t *pmd;

	if (!vma || !hl_vma_trylock_tables(vma))
		return;
	pmd = hl_find_pmd(snapshot->mm, snapshot->start);
	snapshot->taken_ns[moment] = ktime_get_ns();
	for (address = snapshot->start; pmd && address < snapshot->end; address += PMD_SIZE)
		snapshot->flags[moment][pmd_index(address)] = native_pmd_val(READ_ONCE(*pmd++));
	hl_vma_unlock_tables(vma);
}

static void try_to_take(struct hl_snapshot *snapshot, enum hl_moment moment)
{
	if (hl_mm_trylock(snapshot->mm, false)) {
		take(snapshot, moment);
		hl_mm_unlock(snapshot->mm, false);
	}
}

static enum hrtimer_restart on_timer(struct hrtimer *timer)
{
	try_to_take(container_of(timer, struct hl_snapshot, timer), HL_AT_EARLY);
	return HRTIMER_NORESTART;
}

static void start_timer(struct hl_snapshot *snapshot)
{
	try_to_take(snapshot, HL_AT_START);
	snapshot->started_ns = ktime_get_ns();
	hrtimer_start(&snapshot->timer, snapshot->started_ns + snapshot->delay_ns,
		      HRTIMER_MODE_ABS_PINNED);
}

static void start_if_running(void *info)
{
	struct hl_snapshot *snapshot = info;

	if (current->mm == snapshot->mm) {
		/* The flush for all CPUs may be long in coming, if a hypervisor holds ours up. */
		hl_kernel(flush_tlb_local)();
		start_timer(snapshot);
	}
	/* Pairs with hl_snapshot_start(). */
	smp_store_release(&snapshot->answered, true);
}

/* Ours is about to go idle, and can be slow to wake, most of all in a virtual machine. */
static unsigned int choose_cpu(struct mm_struct *mm)
{
	unsigned int cpu;

	for_each_cpu_wrap(cpu, mm_cpumask(mm), get_random_u32() % nr_cpu_ids)
		if (cpu != raw_smp_processor_id() && !hl_cpu_is_isolated(cpu))
			return cpu;
	return nr_cpu_ids;
}

/*
 * Before the flush, since a CPU starts to set bits as soon as it has done its part of that.
 * The timer starts at once if a CPU is found that runs the process.
 */
void hl_snapshot_prepare(struct hl_snapshot *snapshot, struct mm_struct *mm, u64 delay_ns)
{
	unsigned int cpu = choose_cpu(mm);

	snapshot->mm = mm;
	snapshot->delay_ns = delay_ns;
	hl_hrtimer_setup(&snapshot->timer, on_timer, HRTIMER_MODE_ABS_PINNED);
	INIT_CSD(&snapshot->call, start_if_running, snapshot);
	if (cpu >= nr_cpu_ids || smp_call_function_single_async(cpu, &snapshot->call))
		snapshot->answered = true;
}

/* After the flush. Otherwise the process may be waiting for our CPU. */
void hl_snapshot_start(struct hl_snapshot *snapshot)
{
	smp_cond_load_acquire(&snapshot->answered, VAL);
	if (!snapshot->started_ns)
		start_timer(snapshot);
}

/* Makes the late read, and the early one if the timer could not. */
void hl_snapshot_finish(struct hl_snapshot *snapshot)
{
	hrtimer_cancel(&snapshot->timer);
	if (!hl_mm_lock(snapshot->mm, false))
		return;
	if (!snapshot->taken_ns[HL_AT_EARLY])
		take(snapshot, HL_AT_EARLY);
	if (snapshot->taken_ns[HL_AT_EARLY])
		take(snapshot, HL_AT_LATE);
	hl_mm_unlock(snapshot->mm, false);
}

u32 hl_snapshot_hits(const struct hl_snapshot *snapshot, enum hl_moment moment)
{
	u32 index, hits = 0;

	for_each_set_bit(index, snapshot->covered, PTRS_PER_PMD)
		hits += !!(snapshot->flags[moment][index] & _PAGE_ACCESSED);
	return hits;
}
