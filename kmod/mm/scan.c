// SPDX-License-Identifier: GPL-2.0
/*
 * Samples accessed and dirty bits. Arming a chunk clears them and flushes the
 * TLB; collecting it, an exposure later, reads them into the frame records.
 */
#include <linux/hash.h>
#include <linux/pagemap.h>

#include "compat/mm.h"
#include "entries.h"
#include "frames.h"
#include "hints/hints.h"
#include "host/stats.h"
#include "lock.h"
#include "scan.h"
#include "secondary.h"
#include "trace.h"

/* What a visit to a PMD or a VMA costs, in entries, so that sparse chunks end too. */
#define PMD_WEIGHT 2
#define VMA_WEIGHT 8
#define STOP 1

struct walk {
	struct hl_scan *scan;
	struct hl_chunk *chunk;
	bool arming;
	bool secondary; /* another MMU maps this address space too */
	bool hinted; /* it has a directory */
	bool hits_only;
	bool cleared;
	u32 work;
	u32 entries;
	unsigned long stopped_at;
	unsigned long after_slow_hit;
	struct hl_secondary_flush secondary_flush;
	struct hl_fixed fixed; /* under the PMD at hand */
};

/* Sampling costs a program TLB flushes, so a page that cannot move is only counted. */
static __always_inline bool is_fixed(const struct walk *walk, unsigned long pfn)
{
	return unlikely(walk->fixed.reason) && node_isset(pfn_to_nid(pfn), walk->fixed.nodes);
}

static bool all_are_fixed(const struct walk *walk)
{
	return walk->fixed.reason && nodes_full(walk->fixed.nodes);
}

/* Entries without _PAGE_RW keep their dirty bit, which may mean a shadow stack. */
static bool is_writable_and_dirty(unsigned long flags)
{
	const unsigned long wanted = _PAGE_PRESENT | _PAGE_RW | _PAGE_DIRTY;

	return (flags & wanted) == wanted;
}

/* Whether a cold page is written decides nothing, so its dirty bit is left alone. */
static bool is_watched_for_writes(const struct hl_frame *frame)
{
	return frame->heat >= HL_HEAT_READ / 2;
}

/*
 * Moves an entry's dirty bit to its folio. Until the flush, a CPU that has the
 * entry cached as dirty can write without setting the bit again, and whoever
 * cleaned the folio meanwhile would lose that write. Swap-out and MADV_FREE
 * both clean under the folio lock, so we hold it until then.
 */
static void clear_dirty(struct walk *walk, void *entry, struct folio *folio)
{
	struct hl_scan *scan = walk->scan;

	/* A file system may need to hear of the bit even if the folio is dirty already. */
	if (!folio_test_anon(folio) && !folio_test_swapbacked(folio))
		return;
	if (!scan->held_count || scan->held[scan->held_count - 1] != folio) {
		if (scan->held_count == HL_SCAN_MAX_HELD || !folio_trylock(folio))
			return;
		folio_get(folio);
		scan->held[scan->held_count++] = folio;
	}
	if (!folio_test_dirty(folio))
		folio_mark_dirty(folio);
	hl_entry_clear_bit(entry, _PAGE_BIT_DIRTY);
	walk->cleared = true;
}

static void release_held(struct hl_scan *scan)
{
	while (scan->held_count) {
		struct folio *folio = scan->held[--scan->held_count];

		folio_unlock(folio);
		folio_put(folio);
	}
}

/* For an accessed PTE or huge PMD alike: the two keep these bits in the same places. */
static __always_inline void arm_entry(struct walk *walk, void *entry, unsigned long flags,
				      unsigned long pfn, unsigned long size)
{
	struct hl_leaf *leaf = hl_leaf_of(pfn) ?: hl_frames_populate(pfn, GFP_NOWAIT);
	struct hl_frame *frame;
	struct folio *folio;

	if (!leaf || is_fixed(walk, pfn))
		return;
	frame = hl_leaf_frame(leaf, pfn);
	hl_entry_clear_bit(entry, _PAGE_BIT_ACCESSED);
	walk->cleared = true;
	hl_folio_note_young(page_folio(pfn_to_page(pfn)));

	/* A new page that is not touched again would otherwise wait for a full scan. */
	if (!frame->known && size == PAGE_SIZE && walk->hits_only) {
		frame->known = true;
		frame->owner = walk->chunk->account;
		frame->dirty = is_writable_and_dirty(flags);
	}

	if (is_watched_for_writes(frame) && is_writable_and_dirty(flags) &&
	    !walk->scan->sample_stride) {
		folio = page_folio(pfn_to_page(pfn));
		frame->dirty = true;
		clear_dirty(walk, entry, folio);
	}
}

static __always_inline void note_seen(struct hl_frame *frame, u8 account)
{
	/* A page shared with an enrolled workload is charged to that workload. */
	if (!frame->seen || !frame->owner)
		frame->owner = account;
	frame->written &= frame->seen;
	frame->known = true;
	frame->seen = true;
}

static __always_inline void note_dirty(struct hl_frame *frame, unsigned long flags, bool young)
{
	if (!is_writable_and_dirty(flags))
		return;
	frame->dirty = true;
	if (young && is_watched_for_writes(frame))
		frame->written = true;
}

/* The first time, it counts as a page that stayed for that reason. */
static void note_fixed(struct walk *walk, struct hl_leaf *leaf, unsigned long pfn,
		       unsigned long address)
{
	struct hl_frame *frame = hl_leaf_frame(leaf, pfn);
	u32 pages = hl_frame_pages(frame);

	if (!frame->known || frame->heat) {
		hl_stat_add(&hl_stats.skips[walk->fixed.reason], pages);
		if (trace_hotlift_skip_enabled())
			hl_trace_fixed(walk->chunk->mm, address, pfn, pages, leaf->tier,
				       walk->fixed.reason);
	}
	if (!frame->seen && walk->fixed.reason == HOTLIFT_SKIP_A_MEMPOLICY)
		walk->scan->pages_fixed_by_policy += pages;
	frame->heat = 0;
	frame->stuck = true;
}

static void note_slow_hit(struct walk *walk, unsigned long address)
{
	walk->chunk->hits.slow++;
	walk->chunk->hits.slow_runs += address != walk->after_slow_hit;
	walk->after_slow_hit = address + PAGE_SIZE;
}

static __always_inline void collect_pte(struct walk *walk, pte_t pte, unsigned long address)
{
	unsigned long pfn = pte_pfn(pte);
	struct hl_leaf *leaf = hl_leaf_of(pfn) ?: hl_frames_populate(pfn, GFP_NOWAIT);
	struct hl_frame *record, frame;
	bool fixed, young;

	if (!leaf)
		return;
	record = hl_leaf_frame(leaf, pfn);
	fixed = is_fixed(walk, pfn);
	young = !fixed && (pte_young(pte) || (unlikely(walk->secondary) &&
					      hl_secondary_test_young(walk->chunk->mm, address)));
	if (walk->scan->sample_stride) {
		hl_signature_sample(walk->chunk->signature, leaf->tier, false,
				    hl_warmth_of(record->heat, record->written), young);
		record->written = young;
		return;
	}
	hl_signature_sample(walk->chunk->signature, leaf->tier, false,
			    hl_warmth_of(record->heat, record->heat >= HL_HEAT_READ), young);

	if (unlikely(record->huge)) {
		/* Another process maps the huge page whole, or it is no more. */
		if (record->seen)
			return;
		record[0] = (struct hl_frame){};
		hl_frame_forget_survey(record);
	}
	if (fixed)
		note_fixed(walk, leaf, pfn, address);
	frame = *record;
	walk->chunk->hits.first += young && !frame.known;
	note_seen(&frame, walk->chunk->account);
	note_dirty(&frame, pte_flags(pte), young);
	if (young)
		frame.hits = HL_SAMPLES;
	*record = frame;
	if (young && leaf->tier == HL_SLOW)
		note_slow_hit(walk, address);
}

static void collect_huge(struct walk *walk, pmd_t pmd, unsigned long address)
{
	unsigned long pfn = pmd_pfn(pmd);
	struct hl_leaf *leaf = hl_frames_populate(pfn, GFP_NOWAIT);
	unsigned long flags = walk->chunk->snapshot.flags[pmd_index(address)];
	struct hl_frame *frame;
	bool young;

	if (!leaf)
		return;
	frame = hl_leaf_frame(leaf, pfn);
	if (!walk->scan->sample_stride) {
		if (!frame->huge)
			memset(frame, 0, HL_HUGE_PAGES * sizeof(*frame));
		frame->huge = true;
		if (is_fixed(walk, pfn) && !walk->scan->huge) {
			note_fixed(walk, leaf, pfn, address);
			walk->chunk->signature->classes[leaf->tier][true][HL_COLD].trials +=
				HL_SAMPLES;
		}
		note_seen(frame, walk->chunk->account);
	}
	if (!walk->scan->huge || is_fixed(walk, pfn))
		return;

	young = (flags & _PAGE_ACCESSED) ||
		(walk->secondary && hl_secondary_clear_huge(NULL, walk->chunk->mm, pmd, address));
	hl_signature_sample(walk->chunk->signature, leaf->tier, true,
			    hl_warmth_of(frame->heat, false), young);
	if (walk->scan->sample_stride)
		return;
	note_dirty(frame, flags, young);
	if (young && frame->hits < HL_SAMPLES)
		frame->hits++;
}

static void arm_huge(struct walk *walk, pmd_t *pmd, unsigned long address)
{
	pmd_t entry = *pmd;

	if (is_fixed(walk, pmd_pfn(entry)))
		return;
	hl_snapshot_cover(&walk->chunk->snapshot, address);
	if (pmd_young(entry))
		arm_entry(walk, pmd, pmd_flags(entry), pmd_pfn(entry), PMD_SIZE);
	if (walk->secondary)
		hl_secondary_clear_huge(&walk->secondary_flush, walk->chunk->mm, entry, address);
}

static void visit_huge(struct walk *walk, pmd_t *pmd, unsigned long address)
{
	spinlock_t *ptl;
	pmd_t entry;

	walk->chunk->met_huge |= !all_are_fixed(walk);
	if (!walk->scan->huge && (walk->arming || walk->scan->sample_stride))
		return;
	ptl = pmd_lock(walk->chunk->mm, pmd);
	entry = *pmd;
	if (hl_pmd_maps_huge_page(entry)) {
		if (walk->arming)
			arm_huge(walk, pmd, address & PMD_MASK);
		else
			collect_huge(walk, entry, address & PMD_MASK);
		walk->entries++;
	}
	spin_unlock(ptl);
}

/*
 * The CPU also sets the accessed bit of the PMD above a PTE that it uses. If
 * that bit is still clear, the whole table is as we left it. Where a secondary MMU
 * is using the table, arming leaves the bit set, so that each page is asked about.
 */
static bool table_was_touched(struct walk *walk, pmd_t *pmd, bool by_secondary)
{
	spinlock_t *ptl;

	if (!pmd_young(READ_ONCE(*pmd)) && !by_secondary)
		return !walk->arming && walk->scan->full;
	if (walk->arming) {
		ptl = pmd_lock(walk->chunk->mm, pmd);
		if (hl_pmd_is_table(*pmd) && by_secondary)
			set_bit(_PAGE_BIT_ACCESSED, (unsigned long *)pmd);
		else if (hl_pmd_is_table(*pmd))
			walk->cleared |= hl_entry_clear_bit(pmd, _PAGE_BIT_ACCESSED);
		spin_unlock(ptl);
	}
	return true;
}

/* Return: the first entry from @pte on that has one of @flags, or @end. */
static __always_inline pte_t *next_with(pte_t *pte, pte_t *end, pteval_t flags)
{
	for (; pte + 4 <= end; pte += 4)
		if ((native_pte_val(ptep_get(pte)) | native_pte_val(ptep_get(pte + 1)) |
		     native_pte_val(ptep_get(pte + 2)) | native_pte_val(ptep_get(pte + 3))) &
		    flags)
			break;
	while (pte < end && !(native_pte_val(ptep_get(pte)) & flags))
		pte++;
	return pte;
}

static noinline void arm_table(struct walk *walk, pte_t *pte, pte_t *end)
{
	for (; (pte = next_with(pte, end, _PAGE_ACCESSED)) < end; pte++) {
		pte_t entry = ptep_get(pte);

		if (hl_pte_maps_memory(entry))
			arm_entry(walk, pte, pte_flags(entry), pte_pfn(entry), PAGE_SIZE);
	}
}

/*
 * The short way for what most entries are: not accessed, mapping a cold page,
 * and nothing new to say about it.
 *
 * Return: the first entry from @first on that is not like that.
 */
static noinline pte_t *collect_idle_run(struct walk *walk, pte_t *first, pte_t *end)
{
	const u32 expected = HL_FRAME_BITS(.known = 1, .owner = walk->chunk->account);
	const u32 checked = HL_FRAME_BITS(.heat = HL_HEAT_MAX & -HL_HEAT_READ, .known = 1,
					  .huge = 1, .written = 1, .owner = U8_MAX);
	const struct hl_frames table = hl_frames;
	u32 fast = 0;
	pte_t *pte;

	for (pte = first; pte < end; pte++) {
		pteval_t entry = native_pte_val(ptep_get(pte));
		unsigned long pfn = (entry & PTE_PFN_MASK) >> PAGE_SHIFT;
		const struct hl_leaf *leaf = &table.leaves[pfn >> HL_LEAF_SHIFT];
		struct hl_frame *frame;

		if ((entry & (_PAGE_PRESENT | _PAGE_ACCESSED | _PAGE_SPECIAL)) != _PAGE_PRESENT ||
		    pfn >> HL_LEAF_SHIFT >= table.leaf_count || !leaf->frames)
			break;
		frame = hl_leaf_frame(leaf, pfn);
		if ((frame->word & checked) != expected || (!frame->dirty && (entry & _PAGE_DIRTY)))
			break;
		frame->word |= HL_FRAME_BITS(.seen = 1);
		fast += leaf->tier;
	}
	walk->chunk->signature->classes[HL_FAST][HL_BASE][HL_COLD].trials += fast;
	walk->chunk->signature->classes[HL_SLOW][HL_BASE][HL_COLD].trials += pte - first - fast;
	return pte;
}

static noinline void collect_table(struct walk *walk, pte_t *first, pte_t *end,
				   unsigned long address)
{
	const bool hits_only = walk->hits_only && !walk->fixed.reason;
	const bool ordinary = !walk->secondary && !walk->scan->sample_stride && !walk->hits_only &&
			      !walk->fixed.reason;
	const pteval_t wanted = hits_only ? _PAGE_ACCESSED : _PAGE_PRESENT | _PAGE_PROTNONE;
	pte_t *pte = first;

	while ((pte = next_with(pte, end, wanted)) < end) {
		pte_t entry = ptep_get(pte);

		if (hl_pte_maps_memory(entry))
			collect_pte(walk, entry, address + (pte - first) * PAGE_SIZE);
		pte = ordinary ? collect_idle_run(walk, pte + 1, end) : pte + 1;
	}
}

static void visit_table(struct walk *walk, pmd_t *pmd, unsigned long address, unsigned long end)
{
	u32 count = (end - address) >> PAGE_SHIFT;
	spinlock_t *ptl;
	pte_t *pte = hl_pte_map_lock(walk->chunk->mm, pmd, address, &ptl);

	if (!pte)
		return;
	walk->entries += count;
	if (walk->arming)
		arm_table(walk, pte, pte + count);
	else
		collect_table(walk, pte, pte + count, address);
	hl_pte_unmap_unlock(pte, ptl);
}

static bool arm_secondary(struct walk *walk, pmd_t *pmd, unsigned long address, unsigned long end)
{
	return walk->arming && walk->secondary &&
	       hl_secondary_arm_table(&walk->secondary_flush, walk->chunk->mm, pmd, address, end);
}

/* Return: whether a directory has pages in this table. If so, the others have been visited. */
static noinline bool visit_around_hints(struct walk *walk, pmd_t *pmd, unsigned long address,
					unsigned long end)
{
	unsigned long base = address & PMD_MASK, limit = (end - base) >> PAGE_SHIFT;
	unsigned long first = pte_index(address), after;
	DECLARE_BITMAP(owned, PTRS_PER_PTE);

	if (!hl_hints_owned(walk->chunk->mm, address, owned))
		return false;
	if (walk->scan->huge || !hl_pmd_is_table(READ_ONCE(*pmd)))
		return true;
	for (; (first = find_next_zero_bit(owned, limit, first)) < limit; first = after) {
		after = find_next_bit(owned, limit, first);
		arm_secondary(walk, pmd, base + first * PAGE_SIZE, base + after * PAGE_SIZE);
		visit_table(walk, pmd, base + first * PAGE_SIZE, base + after * PAGE_SIZE);
	}
	return true;
}

/* Arming and collecting pick the same strips, and each sample picks others. */
static bool pick_strip(const struct hl_scan *scan, unsigned long *address, unsigned long *end)
{
	u32 hash = hash_32(hash_32((*address >> PMD_SHIFT) + scan->sample_salt, 32) >> 7, 32);
	unsigned long strip = HL_STRIP_ENTRIES * PAGE_SIZE;
	unsigned long start = (*address & PMD_MASK) + (hash >> 8) * strip % PMD_SIZE;

	if (reciprocal_scale(hash, scan->sample_stride))
		return false;
	if (scan->huge)
		return true;
	*address = max(*address, start);
	*end = min(*end, start + strip);
	return *address < *end;
}

static bool should_stop(const struct walk *walk, unsigned long next)
{
	u32 done = walk->work + walk->entries;

	if (!hl_snapshot_can_cover(&walk->chunk->snapshot, next))
		return true;
	/* Some progress is due even to a process that never lets go of its lock for long. */
	if (done >= PTRS_PER_PTE && mmap_lock_is_contended(walk->chunk->mm))
		return true;
	return done >= walk->chunk->entries ||
	       walk->scan->held_count + PTRS_PER_PTE > HL_SCAN_MAX_HELD;
}

static bool needs_visit(struct walk *walk, pmd_t *pmd, unsigned long address, unsigned long end)
{
	bool by_secondary;

	if (all_are_fixed(walk))
		return walk->scan->full;
	by_secondary = arm_secondary(walk, pmd, address, end);
	/* A table that two VMAs share, or that a sample cuts, has one bit for all its parts. */
	return end - address < PMD_SIZE || table_was_touched(walk, pmd, by_secondary);
}

static int visit_pmd(pmd_t *pmd, unsigned long address, unsigned long end, struct mm_walk *mm_walk)
{
	struct walk *walk = mm_walk->private;
	struct hl_scan *scan = walk->scan;
	pmd_t entry = READ_ONCE(*pmd);

	if (address > walk->stopped_at && should_stop(walk, address)) {
		walk->stopped_at = address;
		return STOP;
	}
	walk->work += PMD_WEIGHT;
	if (scan->sample_stride && !pick_strip(scan, &address, &end))
		return 0;
	if (!scan->dry_run)
		hl_fixed_at(&walk->fixed, mm_walk->vma, address, walk->chunk->fixed,
			    scan->overrides_policy);
	if (unlikely(walk->hinted) && visit_around_hints(walk, pmd, address, end))
		return 0;

	if (!hl_pmd_is_table(entry)) {
		if (pmd_present(entry))
			visit_huge(walk, pmd, address);
		return 0;
	}
	if (scan->huge)
		return 0;
	if (!needs_visit(walk, pmd, address, end)) {
		walk->chunk->skipped_tables |= !walk->arming;
		hl_stat_add(&hl_stats.scan[HOTLIFT_SCAN_A_TABLES_SKIPPED], 1);
		return 0;
	}
	visit_table(walk, pmd, address, end);
	return 0;
}

static int skip_vma(unsigned long start, unsigned long end, struct mm_walk *mm_walk)
{
	struct vm_area_struct *vma = mm_walk->vma;
	struct walk *walk = mm_walk->private;

	walk->work += VMA_WEIGHT;
	if (walk->scan->huge && vma->vm_end - vma->vm_start < PMD_SIZE)
		return 1;
	return !hl_vma_is_manageable(vma);
}

static const struct mm_walk_ops walk_ops = {
	.pmd_entry = visit_pmd,
	.test_walk = skip_vma,
};

/* Return: where the walk stopped, to be brief or to let a writer have the mmap lock. */
static unsigned long walk_range(struct walk *walk, unsigned long start, unsigned long end)
{
	struct mm_struct *mm = walk->chunk->mm;

	walk->secondary = mm_has_notifiers(mm);
	walk->hits_only = walk->scan->hits_only && !walk->secondary;
	walk->hinted = hl_hints_have_directory(mm);
	walk->stopped_at = start;
	if (hl_kernel(walk_page_range)(mm, start, end, &walk_ops, walk) != STOP)
		walk->stopped_at = end;
	hl_stat_add(&hl_stats.scan[HOTLIFT_SCAN_A_ENTRIES], walk->entries);
	return walk->stopped_at;
}

static bool lock_for_scan(struct hl_scan *scan, struct mm_struct *mm)
{
	if (hl_mm_lock(mm, false))
		return true;
	scan->locked_out |= hl_mm_is_live(mm);
	return false;
}

/* Return: false if the address space is gone or cannot be locked just now. */
bool hl_scan_arm(struct hl_scan *scan, struct hl_chunk *chunk)
{
	struct walk walk = { .scan = scan, .chunk = chunk, .arming = true };

	if (!lock_for_scan(scan, chunk->mm))
		return false;
	chunk->end = walk_range(&walk, chunk->start, TASK_SIZE_MAX);
	chunk->entries = walk.entries + walk.work;
	hl_secondary_flush(&walk.secondary_flush, chunk->mm);
	hl_mm_unlock(chunk->mm, false);

	/* First, since a CPU starts to set bits as soon as it has done its part of the flush. */
	hl_snapshot_start(&chunk->snapshot, chunk->mm, chunk->exposure_ns);
	/* A translation that stayed in a TLB would never set the bits again. */
	if (walk.cleared)
		hl_flush_tlb(chunk->mm, 0, TLB_FLUSH_ALL);
	chunk->armed_ns = ktime_get_ns();
	release_held(scan);
	return true;
}

void hl_scan_collect(struct hl_scan *scan, struct hl_chunk *chunk)
{
	unsigned long address = chunk->start;

	chunk->exposure_ns = hl_snapshot_finish(&chunk->snapshot);
	if (!scan->huge)
		chunk->exposure_ns = ktime_get_ns() - chunk->armed_ns;
	else if (!chunk->exposure_ns)
		return;
	while (address < chunk->end && lock_for_scan(scan, chunk->mm)) {
		struct walk walk = { .scan = scan, .chunk = chunk };

		address = walk_range(&walk, address, chunk->end);
		hl_mm_unlock(chunk->mm, false);
		cond_resched();
	}
}

/* An armed chunk is either collected or abandoned. */
void hl_scan_abandon(struct hl_chunk *chunk)
{
	hl_snapshot_finish(&chunk->snapshot);
}
