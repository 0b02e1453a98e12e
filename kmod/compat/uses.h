/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_COMPAT_USES_H
#define _HOTLIFT_COMPAT_USES_H

/* The count of a folio's uses that folio_mark_accessed() keeps in its flags, on either LRU. */
#include "folio.h"

#define HL_USES_FLAGS 3
#define HL_USES_BITS (HL_USES_FLAGS + __LRU_REFS_WIDTH)

/* Return: a number that is 0 for an unused folio, and that each use changes until it is full. */
static inline u32 hl_folio_uses(struct folio *folio)
{
	unsigned long flags = READ_ONCE(*hl_flags_of(folio));

	return (flags >> PG_referenced & 1) | (flags >> PG_active & 1) << 1 |
	       (flags >> PG_workingset & 1) << 2 |
	       (flags & LRU_REFS_MASK) >> LRU_REFS_PGOFF << HL_USES_FLAGS;
}

static inline bool hl_folio_uses_are_full(struct folio *folio)
{
	unsigned long flags = READ_ONCE(*hl_flags_of(folio)), full = BIT(PG_referenced);

	full |= flags & LRU_GEN_MASK ? BIT(PG_workingset) | LRU_REFS_MASK : BIT(PG_active);
	return (flags & full) == full;
}

/* Return: the bit of a full count that one use would put back, with no other effect. */
static inline int hl_folio_last_use_bit(struct folio *folio)
{
	/* There a use starts the count anew if the folio is not marked as referenced. */
	if (HL_HAVE_WORKINGSET_TIER && LRU_REFS_MASK &&
	    (READ_ONCE(*hl_flags_of(folio)) & LRU_GEN_MASK))
		return LRU_REFS_PGOFF;
	return PG_referenced;
}

#endif /* _HOTLIFT_COMPAT_USES_H */
