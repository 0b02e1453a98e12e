// SPDX-License-Identifier: GPL-2.0
/* Arms and reads the entries of one page table, under its lock. Most scan time is spent here. */
#include "ptes.h"
#include "sample.h"

/* Of a table: an eighth of its cache lines. */
#define PROBES 8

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

/* Like pte_pfn(), without its paravirtual call. Xen PV guests are refused at load. */
static __always_inline unsigned long pfn_of(pteval_t entry)
{
	return ((entry ^ protnone_mask(entry)) & PTE_PFN_MASK) >> PAGE_SHIFT;
}

static __always_inline bool maps_memory(pteval_t entry)
{
	return (entry & (_PAGE_PRESENT | _PAGE_PROTNONE)) && !(entry & _PAGE_SPECIAL);
}

void hl_ptes_arm(struct hl_scan *scan, pte_t *pte, pte_t *end)
{
	struct hl_cursor cursor = HL_NEW_CURSOR;

	for (; pte < end; pte++) {
		pteval_t entry = native_pte_val(ptep_get(pte));

		if (!(entry & _PAGE_ACCESSED))
			pte = next_with(pte + 1, end, _PAGE_ACCESSED) - 1;
		else if (maps_memory(entry))
			hl_sample_arm(scan, &cursor, pte, entry, pfn_of(entry));
	}
}

/* Asking a secondary MMU takes a call a page, so this does not. */
void hl_ptes_read_hits(struct hl_scan *scan, pte_t *first, pte_t *end, unsigned long start)
{
	struct hl_cursor cursor = HL_NEW_CURSOR;
	const enum hl_sample hit = scan->slice->hit;
	pte_t *pte;

	for (pte = first; (pte = next_with(pte, end, _PAGE_ACCESSED)) < end; pte++) {
		pteval_t entry = native_pte_val(ptep_get(pte));

		if (maps_memory(entry))
			hl_sample_read(scan, &cursor, start + (pte - first) * PAGE_SIZE,
				       pfn_of(entry), entry, HL_BASE, hit);
	}
}

/* Return: whether others seem to have counted its pages. If so, @pages has an estimate. */
static bool probe(struct hl_scan *scan, pte_t *first, pte_t *end, u64 pages[HL_TIERS])
{
	u32 stride = (end - first) / PROBES, mapped = 0, i;
	pte_t *pte;

	if (stride < PROBES)
		return false;
	pte = first + hl_next_random(scan->worker) % stride;
	for (i = 0; i < PROBES; i++, pte += stride) {
		pteval_t entry = native_pte_val(ptep_get(pte));
		struct hl_leaf *leaf;

		if (!maps_memory(entry))
			continue;
		leaf = hl_frames_get_leaf(pfn_of(entry), scan->worker->pair);
		if (!leaf)
			continue;
		mapped++;
		if (!hl_tally_has_counted(&scan->account->census,
					  hl_leaf_frame(leaf, pfn_of(entry))))
			return false;
		pages[leaf->tier] += stride;
	}
	return mapped >= PROBES / 2;
}

/*
 * The late read of a shared mapping. However many processes map a page, it need be counted only
 * once, and the others can add nothing but hits.
 *
 * Return: false if the table has to be read in full.
 */
bool hl_ptes_read_shared(struct hl_scan *scan, pte_t *first, pte_t *end, unsigned long start,
			 bool touched)
{
	u64(*reads)[HL_SIZES][HL_SAMPLES] = scan->part->reads;
	u64 pages[HL_TIERS] = {};
	enum hl_tier tier;

	if (!probe(scan, first, end, pages))
		return false;
	for (tier = 0; tier < HL_TIERS; tier++)
		pages[tier] += reads[tier][HL_BASE][HL_LATE];
	if (touched)
		hl_ptes_read_hits(scan, first, end, start);
	for (tier = 0; tier < HL_TIERS; tier++)
		reads[tier][HL_BASE][HL_MISS] +=
			pages[tier] - min(pages[tier], reads[tier][HL_BASE][HL_LATE]);
	return true;
}

/*
 * Most memory lies idle in long runs of pages with the same past, so those after a missed one
 * get a copy of its new record. Return: how many there were.
 */
static noinline u32 read_alike(struct hl_scan *scan, const struct hl_cursor *cursor, pte_t *model,
			       pte_t *end, struct hl_frame before, struct hl_frame after)
{
	const pteval_t within_leaf = (HL_LEAF_FRAMES - 1) << PAGE_SHIFT;
	pteval_t wanted = native_pte_val(ptep_get(model)) & ~(within_leaf | _PAGE_ACCESSED);
	struct hl_frame *frames = cursor->leaf->frames, *frame;
	pte_t *pte;
	u32 count;

	for (pte = model + 1; pte < end; pte++) {
		pteval_t entry = native_pte_val(ptep_get(pte));

		frame = &frames[(entry & within_leaf) >> PAGE_SHIFT];
		if ((entry & ~within_leaf) != wanted || frame->word != before.word)
			break;
		WRITE_ONCE(frame->word, after.word);
	}
	count = pte - model - 1;
	if (count) {
		hl_tally_misses(&scan->account->census, after, cursor->leaf->tier, count);
		scan->part->reads[cursor->leaf->tier][HL_BASE][HL_MISS] += count;
	}
	return count;
}

void hl_ptes_read_late(struct hl_scan *scan, pte_t *first, pte_t *end, unsigned long start,
		       bool ask_secondary)
{
	const struct hl_census *census = &scan->account->census;
	struct hl_cursor cursor = HL_NEW_CURSOR;
	pte_t *pte;

	for (pte = first; pte < end; pte++) {
		unsigned long address = start + (pte - first) * PAGE_SIZE;
		pteval_t entry = native_pte_val(ptep_get(pte));
		unsigned long flags = entry;
		struct hl_frame *frame = NULL, before;

		if (!maps_memory(entry)) {
			scan->neighbour.tally = NULL;
			pte = next_with(pte + 1, end, _PAGE_PRESENT | _PAGE_PROTNONE) - 1;
			continue;
		}
		if (unlikely(ask_secondary) && !(flags & _PAGE_ACCESSED) &&
		    hl_secondary_test_young(scan->space->mm, address))
			flags |= _PAGE_ACCESSED;
		if ((flags & (_PAGE_PRESENT | _PAGE_ACCESSED)) == _PAGE_PRESENT && !ask_secondary &&
		    hl_cursor_seek(&cursor, scan, pfn_of(entry)) && cursor.plain) {
			frame = hl_leaf_frame(cursor.leaf, pfn_of(entry));
			before = *frame;
		}
		hl_sample_read(scan, &cursor, address, pfn_of(entry), flags, HL_BASE, HL_LATE);
		if (frame && before.pass != census->pass && hl_tally_is_plain(census, before))
			pte += read_alike(scan, &cursor, pte, end, before, *frame);
	}
}
