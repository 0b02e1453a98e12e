/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_MM_SAMPLE_H
#define _HOTLIFT_MM_SAMPLE_H

#include "compat/mm.h"
#include "entries.h"
#include "frames.h"
#include "policy/tally.h"
#include "scan.h"

/* Where a walk is in a table. Neighbouring entries mostly map frames of one leaf. */
struct hl_cursor {
	unsigned long index;
	struct hl_leaf *leaf; /* NULL if it is not this worker's */
	bool plain; /* its frames are base pages, none fixed, and it lists the account */
};

#define HL_NEW_CURSOR ((struct hl_cursor){ .index = ULONG_MAX })

void hl_sample_begin(struct hl_scan *scan, struct hl_space *space);
void hl_sample_find_fixed(struct hl_scan *scan, struct vm_area_struct *vma, unsigned long address);
void hl_sample_clear_dirty(struct hl_scan *scan, void *entry, struct folio *folio);
void hl_sample_flush(struct hl_scan *scan);
bool hl_sample_claim(struct hl_scan *scan, struct hl_leaf *leaf, unsigned long address,
		     unsigned long pfn, bool accessed, enum hl_size size);

/* Sampling costs a program TLB flushes, so a page that cannot move is only counted. */
static inline bool hl_sample_is_fixed(const struct hl_scan *scan, unsigned long pfn)
{
	return unlikely(scan->fixed.reason) && node_isset(pfn_to_nid(pfn), scan->fixed.nodes);
}

static inline bool hl_sample_all_are_fixed(const struct hl_scan *scan)
{
	return scan->fixed.reason && nodes_full(scan->fixed.nodes);
}

/* Entries without _PAGE_RW keep their dirty bit, which may mean a shadow stack. */
static inline bool hl_is_writable_and_dirty(unsigned long flags)
{
	const unsigned long wanted = _PAGE_PRESENT | _PAGE_RW | _PAGE_DIRTY;

	return (flags & wanted) == wanted;
}

static __always_inline struct hl_leaf *hl_cursor_seek(struct hl_cursor *cursor,
						      const struct hl_scan *scan, unsigned long pfn)
{
	if (unlikely(pfn / HL_LEAF_FRAMES != cursor->index)) {
		struct hl_leaf *leaf = hl_frames_get_leaf(pfn, scan->worker->pair);

		cursor->index = pfn / HL_LEAF_FRAMES;
		cursor->leaf = leaf;
		cursor->plain = leaf && !scan->fixed.reason && !leaf->frames->huge &&
				(leaf->owners & hl_owner_bit(scan->account->census.owner));
	}
	return cursor->leaf;
}

/* For an entry with @flags. Return: whether its page is one that this worker samples. */
static __always_inline bool hl_sample_arm(struct hl_scan *scan, struct hl_cursor *cursor,
					  void *entry, unsigned long flags, unsigned long pfn)
{
	struct hl_leaf *leaf = hl_cursor_seek(cursor, scan, pfn);
	struct hl_frame *frame;
	struct folio *folio;

	if (!leaf || (!cursor->plain && hl_sample_is_fixed(scan, pfn)))
		return false;
	if (!(flags & _PAGE_ACCESSED))
		return true;
	frame = hl_leaf_frame(leaf, pfn);
	folio = page_folio(pfn_to_page(pfn));
	hl_entry_clear_bit(entry, _PAGE_BIT_ACCESSED);
	scan->cleared = true;
	hl_folio_note_young(folio);
	/* Whether a cold page is written decides nothing, so its dirty bit is left alone. */
	if (frame->sample && hl_is_writable_and_dirty(flags)) {
		frame->dirty = true;
		hl_sample_clear_dirty(scan, entry, folio);
	}
	return true;
}

/* Under the entry's lock. @flags says whether the page was accessed, by any MMU. */
static __always_inline void hl_sample_read(struct hl_scan *scan, struct hl_cursor *cursor,
					   unsigned long address, unsigned long pfn,
					   unsigned long flags, enum hl_size size,
					   enum hl_sample hit)
{
	struct hl_leaf *leaf = hl_cursor_seek(cursor, scan, pfn);
	struct hl_census *census = &scan->account->census;
	bool accessed = flags & _PAGE_ACCESSED;
	struct hl_frame *frame;

	if (!leaf)
		return;
	frame = hl_leaf_frame(leaf, pfn);
	if (unlikely(size == HL_HUGE || !cursor->plain || frame->owner != census->owner) &&
	    !hl_sample_claim(scan, leaf, address, pfn, accessed, size))
		accessed &= !hl_sample_is_fixed(scan, pfn);
	else if (hit == HL_EARLY)
		hl_tally_early(census, frame, leaf->tier);
	else
		hl_tally_late(census, &scan->neighbour, frame, leaf->tier, accessed,
			      hl_is_writable_and_dirty(flags));
	if (accessed || hit == HL_LATE)
		scan->part->reads[leaf->tier][size][accessed ? hit : HL_MISS]++;
}

#endif /* _HOTLIFT_MM_SAMPLE_H */
