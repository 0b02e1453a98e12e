// SPDX-License-Identifier: GPL-2.0
/* What passes between the directories and the rest of the module. None of it waits for one. */
#include <linux/mm.h>
#include <linux/srcu.h>

#include "block.h"
#include "hints.h"

static_assert(HOTLIFT_CHUNK_PAGES == BITS_PER_LONG);

DEFINE_STATIC_SRCU(moves_under_way);

static bool have_directory(const struct mm_struct *mm)
{
	bool found;

	rcu_read_lock();
	found = hl_directory_find(mm);
	rcu_read_unlock();
	return found;
}

/**
 * find_owned() - Find the pages of one page table that the scanner must leave alone.
 * @mm: an address space
 * @address: in the table
 * @pages: gets a bit for each of its entries, if there are any such
 *
 * Return: whether there are.
 */
static bool find_owned(const struct mm_struct *mm, unsigned long address, unsigned long *pages)
{
	const struct hl_block *block = NULL;
	struct hl_directory *directory;
	u64 any = 0;
	int i;

	rcu_read_lock();
	directory = hl_directory_find(mm);
	if (directory)
		block = xa_load(&directory->blocks, address >> PMD_SHIFT);
	for (i = 0; block && i < HL_TABLE_CHUNKS; i++) {
		pages[i] = READ_ONCE(block->entries[i].owned);
		any |= pages[i];
	}
	rcu_read_unlock();
	return any;
}

static void read_kept(const struct hl_block *block, bool in_use_too, u64 *chunks)
{
	bool spared = false;
	int i;

	for (i = 0; i < HL_TABLE_CHUNKS; i++) {
		const struct hl_pages *pages = &block->entries[i].pages;
		/* A stale mask moves a page too many or too few. */
		u64 in_use = in_use_too ? 0 : data_race(hl_pages_in_use(pages));

		/* The directory puts that right when it next looks. */
		chunks[i] = data_race(pages->kept) & ~in_use;
		spared |= !!in_use;
	}
	/* A huge page would move whole. */
	if (spared && data_race(block->huge))
		memset(chunks, 0, HL_TABLE_CHUNKS * sizeof(*chunks));
}

/**
 * hl_hints_next_kept() - Find the next page table that a directory has entries for.
 * @mm: an address space
 * @address: where to start; gets the table's first address
 * @in_use_too: whether to include pins and the data of open tasks
 * @chunks: gets, for each chunk of the table, the pages that were lately kept fast
 *
 * Return: false if there is none.
 */
bool hl_hints_next_kept(const struct mm_struct *mm, unsigned long *address, bool in_use_too,
			u64 *chunks)
{
	unsigned long index = *address >> PMD_SHIFT;
	const struct hl_block *block = NULL;
	struct hl_directory *directory;

	rcu_read_lock();
	directory = hl_directory_find(mm);
	if (directory)
		block = xa_find(&directory->blocks, &index, ULONG_MAX, XA_PRESENT);
	if (block)
		read_kept(block, in_use_too, chunks);
	rcu_read_unlock();
	*address = index << PMD_SHIFT;
	return block;
}

const struct hl_hinted_ops hl_hints_ops = { .has_any = have_directory, .in_table = find_owned };

void hl_hints_begin_moves(int *gate) __acquires(&moves_under_way)
{
	*gate = srcu_read_lock(&moves_under_way);
}

void hl_hints_end_moves(int gate) __releases(&moves_under_way)
{
	srcu_read_unlock(&moves_under_way, gate);
}

/* On return, no hint moves a page by the old settings any more. */
void hl_hints_notify(void)
{
	struct hl_directory_totals totals;

	hl_allowances_outdate();
	/* A directory that is not in the table yet will read the new settings. */
	smp_mb__after_atomic();
	hl_directories_totals(&totals);
	if (totals.directories)
		synchronize_srcu_expedited(&moves_under_way);
}
