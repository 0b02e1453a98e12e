// SPDX-License-Identifier: GPL-2.0
/*
 * What a directory needs once a second, whether or not hints arrive: pages are
 * faulted in and freed behind its back, leases run out, and allowances shrink.
 */
#include "evict.h"
#include "fetch.h"
#include "host/topology.h"
#include "upkeep.h"

/* In one round. */
#define MOST_BLOCKS_VISITED 65536
#define MOST_BLOCKS_CHECKED 256
#define MOST_PAGES_TRIMMED 65536
#define CHECK_JIFFIES (8 * HZ)

static bool has_expired(const struct hl_directory *directory, const struct hl_block *block)
{
	unsigned long lease = msecs_to_jiffies(directory->allowance.tunables.hint_lease_ms);

	return !hl_block_is_in_use(block) &&
	       (!directory->allowance.managed || time_after(jiffies, block->named_at + lease));
}

static bool is_unsettled(const struct hl_pages *pages)
{
	const struct hl_residence *found = &pages->found;

	return (pages->named & ~(found->fast | found->slow | found->foreign)) ||
	       (pages->pinned & ~pages->kept);
}

static bool is_due(struct hl_block *block)
{
	struct hl_entry *entry;

	hl_for_each_entry(entry, hl_block_span(block))
		if (is_unsettled(&entry->pages))
			return true;
	return time_after(jiffies, block->checked_at + CHECK_JIFFIES);
}

static u32 count_pinned(struct hl_block *block)
{
	struct hl_entry *entry;
	u32 pages = 0;

	hl_for_each_entry(entry, hl_block_span(block))
		pages += hweight64(entry->pages.pinned);
	return pages;
}

/* Pins are fetched if they have strayed. Other pages that are fast are kept if there is room. */
static int check_entry(struct hl_mover *mover, struct hl_entry *entry)
{
	struct hl_fetch pinned = { .piece = { entry, entry->pages.pinned,
					      count_pinned(hl_entry_block(entry)) },
				   .reason = HOTLIFT_REASON_ADVICE,
				   .recency = HL_UNCHANGED };
	struct hl_fetch named = { .piece = { entry, entry->pages.named,
					     .flags = HOTLIFT_RANGE_F_BYPASS },
				  .recency = HL_UNCHANGED };
	int err = 0;

	entry->pages.stuck = 0;
	if (pinned.piece.pages)
		err = hl_fetch_piece(mover, &pinned);
	if (!err && (named.piece.pages & ~pinned.piece.pages))
		err = hl_fetch_piece(mover, &named);
	return err;
}

static int check_block(struct hl_mover *mover, struct hl_block *block)
{
	struct hl_entry *entry;
	int err = 0;

	block->checked_at = jiffies;
	block->pieces++;
	hl_for_each_entry(entry, hl_block_span(block))
		err = err ?: check_entry(mover, entry);
	block->pieces--;
	return err;
}

static void visit_blocks(struct hl_mover *mover)
{
	struct hl_directory *directory = mover->directory;
	u32 visited = 0, checked = 0;
	struct hl_block *block;
	unsigned long index;

	xa_for_each_start(&directory->blocks, index, block, directory->upkeep_cursor) {
		directory->upkeep_cursor = index + 1;
		if (has_expired(directory, block))
			hl_block_free(directory, block);
		else if (is_due(block) &&
			 (check_block(mover, block) || ++checked == MOST_BLOCKS_CHECKED))
			return;
		if (++visited == MOST_BLOCKS_VISITED)
			return;
		cond_resched();
	}
	directory->upkeep_cursor = 0;
}

void hl_upkeep_run(struct hl_directory *directory)
{
	struct hl_mover mover = { .directory = directory, .background = true };
	u32 pair;

	hl_directory_renew(directory);
	visit_blocks(&mover);
	for (pair = 0; pair < hl_pair_count(); pair++) {
		s64 excess = hl_allowance_excess(&directory->allowance);

		if (excess > 0)
			hl_evict_oldest(&mover, pair, min_t(s64, excess, MOST_PAGES_TRIMMED));
	}
	hl_mover_leave(&mover);
}
