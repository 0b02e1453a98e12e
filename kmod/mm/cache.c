// SPDX-License-Identifier: GPL-2.0
/*
 * Samples page cache that nobody maps, by walking the frames.
 *
 * read() leaves no accessed bit, but reclaim has each folio count its uses. Arming
 * notes that count, and a folio is hit if it has changed. A count that is full is wound back by
 * one use until the late read. Otherwise reclaim sees just what it would without us.
 */
#include <linux/sizes.h>
#include <linux/slab.h>

#include "cache.h"
#include "compat/uses.h"
#include "frames.h"
#include "host/node.h"
#include "host/topology.h"
#include "host/workload.h"
#include "policy/tally.h"
#include "rmap.h"

/* Less than this, and than a sixteenth of the fast tier, is not worth the walk. */
#define ENOUGH_PAGES (SZ_64M / PAGE_SIZE)

#define ARMED BIT(HL_USES_BITS)
#define WOUND_BACK BIT(HL_USES_BITS + 1)
static_assert(WOUND_BACK <= U8_MAX);

struct cache_leaf {
	u32 owners; /* hl_owner_bit() of each */
	u8 notes[HL_LEAF_FRAMES]; /* at each folio's first frame: its uses, and the flags above */
};

struct walk {
	struct hl_cache *cache;
	struct hl_census *census;
	struct hl_slice *slice;
	struct hl_cache_usage *usage; /* NULL while arming */
	struct hl_neighbour neighbour;
	/* The latest answer. No cgroup is known by 0. */
	u64 cgroup_id;
	int account;
};

static int account_of(struct walk *walk, struct folio *folio)
{
	struct mem_cgroup *memcg;
	struct cgroup *cgroup;

	rcu_read_lock();
	memcg = folio_memcg(folio);
	cgroup = memcg ? memcg->css.cgroup : &cgrp_dfl_root.cgrp;
	if (cgroup_id(cgroup) != walk->cgroup_id) {
		walk->cgroup_id = cgroup_id(cgroup);
		walk->account = hl_workload_account_of_cgroup(cgroup, walk->cache->manage_all);
	}
	rcu_read_unlock();
	return walk->account;
}

/* Without a reference this is a guess, as in compaction. Return: at least 1. */
static u32 frames_to_skip(struct page *page, u32 offset)
{
	unsigned long order = PageBuddy(page) ? READ_ONCE(page->private) :
						compound_order(compound_head(page));
	u32 pages = 1U << min_t(unsigned long, order, HPAGE_PMD_ORDER);

	return pages - (offset & (pages - 1));
}

static struct cache_leaf *add_leaf(struct hl_cache *cache, unsigned long index)
{
	const gfp_t gfp = GFP_NOWAIT | __GFP_NOWARN;
	struct cache_leaf *leaf = kzalloc(sizeof(*leaf), gfp);

	if (leaf && xa_insert(&cache->leaves, index, leaf, gfp)) {
		kfree(leaf);
		return NULL;
	}
	cache->leaf_count += !!leaf;
	return leaf;
}

static void remove_leaf(struct hl_cache *cache, unsigned long index)
{
	kfree(xa_erase(&cache->leaves, index));
	cache->leaf_count--;
}

/* Unless a use has done that already, or it is another folio by now. */
static void wind_forward(struct folio *folio, u8 note)
{
	if (note == (hl_folio_uses(folio) | ARMED | WOUND_BACK))
		set_bit(hl_folio_last_use_bit(folio), hl_flags_of(folio));
}

/* The @old note is blank, unless its account ended before it was read. */
static u8 arm_folio(struct folio *folio, u8 old)
{
	wind_forward(folio, old);
	if (!hl_folio_uses_are_full(folio))
		return hl_folio_uses(folio) | ARMED;
	clear_bit(hl_folio_last_use_bit(folio), hl_flags_of(folio));
	return hl_folio_uses(folio) | ARMED | WOUND_BACK;
}

static void arm_leaf(struct walk *walk, struct cache_leaf *leaf, unsigned long index,
		     struct page *pages)
{
	u32 i, owners = 0;

	for (i = 0; i < HL_LEAF_FRAMES; i += frames_to_skip(pages + i, i)) {
		struct folio *folio = hl_get_cached_folio(pages + i);
		int account;

		if (!folio)
			continue;
		account = account_of(walk, folio);
		if (account != HL_UNMANAGED) {
			owners |= hl_owner_bit(account);
			leaf = leaf ?: add_leaf(walk->cache, index);
		}
		if (leaf && account == walk->census->owner)
			leaf->notes[i] = arm_folio(folio, leaf->notes[i]);
		folio_put(folio);
	}
	if (leaf && owners)
		leaf->owners = owners;
	else if (leaf)
		remove_leaf(walk->cache, index);
}

/* A folio's first use is what brought it into the cache, and so is no hit. */
static bool was_hit(struct folio *folio, u8 note)
{
	u32 uses = note & (ARMED - 1);

	return uses && hl_folio_uses(folio) != uses;
}

static void tally(struct walk *walk, struct folio *folio, bool hit)
{
	struct hl_leaf *leaf = hl_frames_get_leaf(folio_pfn(folio), walk->cache->worker->pair);
	u32 i, pages = folio_nr_pages(folio);
	struct hl_frame *frames;

	if (!leaf || pages > HL_LEAF_FRAMES)
		return;
	if (leaf->frames->huge)
		WRITE_ONCE(leaf->frames->word, 0);
	leaf->owners |= hl_owner_bit(walk->census->owner);
	frames = hl_leaf_frame(leaf, folio_pfn(folio));
	for (i = 0; i < pages; i++) {
		if (walk->slice->hit == HL_EARLY)
			hl_tally_early(walk->census, &frames[i], leaf->tier);
		else
			hl_tally_late(walk->census, &walk->neighbour, &frames[i], leaf->tier, hit,
				      false);
	}
	if (walk->slice->hit == HL_LATE)
		walk->usage->counted[leaf->tier] += pages;
}

static void read_leaf(struct walk *walk, struct cache_leaf *leaf, struct page *pages)
{
	const bool late = walk->slice->hit == HL_LATE;
	u32 i;

	for (i = 0; i < HL_LEAF_FRAMES; i++) {
		struct folio *folio;

		if (!leaf->notes[i] || (!late && !was_hit(page_folio(pages + i), leaf->notes[i])))
			continue;
		folio = hl_get_cached_folio(pages + i);
		if (folio && account_of(walk, folio) == walk->census->owner) {
			tally(walk, folio, was_hit(folio, leaf->notes[i]));
			if (late) {
				wind_forward(folio, leaf->notes[i]);
				leaf->notes[i] = 0;
			}
		}
		if (folio)
			folio_put(folio);
		else
			leaf->notes[i] = 0;
	}
}

static void walk_node(struct walk *walk, int nid)
{
	const u8 owner = walk->census->owner;
	/* The common account finds everyone's, and the others go where it has found theirs. */
	const bool explores = owner == HL_COMMON_ACCOUNT && !walk->usage;
	unsigned long index = node_start_pfn(nid) / HL_LEAF_FRAMES;
	const unsigned long end = DIV_ROUND_UP(node_end_pfn(nid), HL_LEAF_FRAMES);

	for (; (index = hl_slice_next(walk->slice, index)) < end; index++) {
		struct cache_leaf *leaf = xa_load(&walk->cache->leaves, index);
		bool known = leaf && (leaf->owners & hl_owner_bit(owner));
		struct page *pages;

		cond_resched();
		pages = known || explores ? pfn_to_online_page(index * HL_LEAF_FRAMES) : NULL;
		if (!pages || page_to_nid(pages) != nid)
			continue;
		if (walk->usage)
			read_leaf(walk, leaf, pages);
		else
			arm_leaf(walk, leaf, index, pages);
	}
}

void hl_cache_arm(struct hl_cache *cache, struct hl_account *account, struct hl_slice *slice)
{
	struct walk walk = { .cache = cache, .census = &account->census, .slice = slice };
	int nid;

	for_each_node_mask(nid, cache->nodes)
		walk_node(&walk, nid);
}

void hl_cache_read(struct hl_cache *cache, struct hl_account *account, struct hl_slice *slice,
		   struct hl_cache_usage *usage)
{
	struct walk walk = {
		.cache = cache, .census = &account->census, .slice = slice, .usage = usage
	};
	int nid;

	for_each_node_mask(nid, cache->nodes)
		walk_node(&walk, nid);
}

/* Before a move. Return: whether the folio is still what a record of @owner's says. */
bool hl_cache_let_go(struct hl_cache *cache, struct folio *folio, u8 owner)
{
	struct cache_leaf *leaf = xa_load(&cache->leaves, folio_pfn(folio) / HL_LEAF_FRAMES);
	struct walk walk = { .cache = cache };

	if (!cache->pages || account_of(&walk, folio) != owner)
		return false;
	if (leaf) {
		wind_forward(folio, leaf->notes[folio_pfn(folio) % HL_LEAF_FRAMES]);
		leaf->notes[folio_pfn(folio) % HL_LEAF_FRAMES] = 0;
	}
	return true;
}

void hl_cache_choose_nodes(struct hl_cache *cache, bool enabled)
{
	u64 enough = min_t(u64, ENOUGH_PAGES, hl_slack_pages(cache->worker->fast_pages));
	u64 frames = 0;
	enum hl_tier tier;
	int nid;

	cache->pages = 0;
	for_each_node_state(nid, N_MEMORY) {
		if (hl_topology_pair_of(nid, &tier) != cache->worker->pair)
			continue;
		node_set(nid, cache->nodes);
		frames += hl_node_total_pages(nid);
		cache->pages += hl_node_unmapped_cache_pages(nid);
	}
	if (!enabled || cache->pages <= enough)
		hl_cache_forget(cache);
	else
		cache->pages = max(cache->pages, hl_slack_pages(frames));
}

static void wind_all_forward(const struct cache_leaf *leaf, struct page *pages)
{
	u32 i;

	for (i = 0; pages && i < HL_LEAF_FRAMES; i++) {
		struct folio *folio = leaf->notes[i] & WOUND_BACK ? hl_get_cached_folio(pages + i) :
								    NULL;

		if (!folio)
			continue;
		wind_forward(folio, leaf->notes[i]);
		folio_put(folio);
	}
}

void hl_cache_forget(struct hl_cache *cache)
{
	struct cache_leaf *leaf;
	unsigned long index;

	nodes_clear(cache->nodes);
	cache->pages = 0;
	xa_for_each(&cache->leaves, index, leaf) {
		wind_all_forward(leaf, pfn_to_online_page(index * HL_LEAF_FRAMES));
		remove_leaf(cache, index);
		cond_resched();
	}
}

u64 hl_cache_metadata_bytes(const struct hl_cache *cache)
{
	return cache->leaf_count * roundup_pow_of_two(sizeof(struct cache_leaf));
}
