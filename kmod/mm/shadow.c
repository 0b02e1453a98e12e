// SPDX-License-Identifier: GPL-2.0
/*
 * The slow frames that promoted pages left behind. A shadow is only ever a head
 * start on a copy, so any of them can be freed at any time.
 *
 * A shadow is a folio that is ours alone, as if newly allocated. Its @lru links
 * it into its node's list, @private is the frame it shadows, and @index tells
 * which page was in that frame, and whose.
 *
 * Where the kernel lets a module own movable pages, a shadow of one page is such a page,
 * so that compaction can move it and soft offlining can retire its frame.
 */
#include <linux/delay.h>
#include <linux/hash.h>
#include <linux/memory_hotplug.h>
#include <linux/slab.h>
#include <linux/uaccess.h>
#include <linux/xarray.h>

#include "compat/folio.h"
#include "host/node.h"
#include "shadow.h"
#include "vet.h"

/* Shadows handled in one hold of the lock. */
#define RUN 64

struct shelf {
	struct list_head folios; /* oldest first */
	unsigned long pages;
};

/*
 * By the frame they shadow. A shadow that the kernel has isolated is off its shelf, and a
 * value holds its place. The lock covers all of the state below.
 */
static DEFINE_XARRAY(shadows);
static struct shelf *shelves; /* by node */
static unsigned long shadow_count;
static u64 released_total;
static unsigned long isolated_count;
static bool ever_isolated, offlining;

static u32 page_identity(struct folio *folio)
{
	unsigned long mapping = (unsigned long)READ_ONCE(folio->mapping);

	return hash_long(mapping ^ (READ_ONCE(folio->index) << 3), 32);
}

/* Another process can get the same frame, anon_vma and address, but not the same context. */
static unsigned long identity(struct folio *folio, const struct mm_struct *owner)
{
	return owner->context.ctx_id << 32 | page_identity(folio);
}

static void account(struct folio *shadow, long sign)
{
	struct shelf *shelf = &shelves[folio_nid(shadow)];
	long pages = sign * folio_nr_pages(shadow);

	lockdep_assert_held(&shadows.xa_lock);
	WRITE_ONCE(shelf->pages, shelf->pages + pages);
	WRITE_ONCE(shadow_count, shadow_count + sign);
	node_stat_mod_folio(shadow, NR_KERNEL_MISC_RECLAIMABLE, pages);
}

static void shelve(struct folio *shadow)
{
	list_add_tail(&shadow->lru, &shelves[folio_nid(shadow)].folios);
	account(shadow, 1);
}

static void unshelve(struct folio *shadow)
{
	list_del(&shadow->lru);
	account(shadow, -1);
}

/* @entry has just left the index. Return: it, if it is a shadow, which is now the caller's. */
static struct folio *claim(void *entry)
{
	if (!entry || xa_is_value(entry))
		return NULL;
	unshelve(entry);
	return entry;
}

static void doom(struct folio *shadow, struct list_head *doomed)
{
	if (!shadow)
		return;
	list_add(&shadow->lru, doomed);
	released_total += folio_nr_pages(shadow);
}

/* Makes it a plain folio again. Whoever has its lock is only trying to isolate it, or is done. */
static void clear(struct folio *shadow)
{
	folio_lock(shadow);
	WRITE_ONCE(shadow->mapping, NULL);
	shadow->private = NULL;
	shadow->index = 0;
	folio_unlock(shadow);
}

static unsigned long put_all(struct list_head *doomed)
{
	struct folio *shadow, *next;
	unsigned long pages = 0;

	list_for_each_entry_safe(shadow, next, doomed, lru) {
		pages += folio_nr_pages(shadow);
		list_del(&shadow->lru);
		clear(shadow);
		hl_folio_release(shadow);
	}
	return pages;
}

static void *placeholder(struct folio *shadow)
{
	return xa_mk_value(folio_pfn(shadow));
}

static bool replace(unsigned long pfn, void *old, void *entry)
{
	return __xa_cmpxchg(&shadows, pfn, old, entry, GFP_NOWAIT | __GFP_NOWARN) == old;
}

static bool isolate_shadow(struct page *page, isolate_mode_t mode)
{
	struct folio *shadow = page_folio(page);
	bool isolated;

	xa_lock(&shadows);
	isolated = replace((unsigned long)shadow->private, shadow, placeholder(shadow));
	if (isolated) {
		unshelve(shadow);
		isolated_count++;
	}
	ever_isolated = true;
	xa_unlock(&shadows);
	return isolated;
}

/* The kernel has it locked, and holds a reference of its own. */
static void drop_locked(struct folio *shadow)
{
	hl_folio_clear_movable(shadow);
	shadow->private = NULL;
	folio_put(shadow);
}

/* @heir, which may be @shadow itself, takes its place, unless its page has left meanwhile. */
static void end_isolation(struct folio *shadow, struct folio *heir)
{
	unsigned long pfn = (unsigned long)shadow->private;
	bool kept;

	xa_lock(&shadows);
	kept = replace(pfn, placeholder(shadow), heir);
	if (kept && heir)
		shelve(heir);
	else
		released_total++;
	if (!kept && heir)
		drop_locked(heir);
	if (heir != shadow)
		drop_locked(shadow);
	isolated_count--;
	xa_unlock(&shadows);
}

static const struct movable_operations movable_ops;

/* One that cannot be read, or would change nodes, is dropped. Its frame is free either way. */
static int migrate_shadow(struct page *to, struct page *from, enum migrate_mode mode)
{
	struct folio *shadow = page_folio(from), *heir = page_folio(to);

	if (folio_nid(heir) != folio_nid(shadow) || PageHWPoison(from) ||
	    copy_mc_to_kernel(page_address(to), page_address(from), PAGE_SIZE)) {
		end_isolation(shadow, NULL);
		return 0;
	}
	folio_get(heir);
	heir->private = shadow->private;
	heir->index = shadow->index;
	hl_folio_set_movable(heir, &movable_ops);
	end_isolation(shadow, heir);
	return 0;
}

static void put_back_shadow(struct page *page)
{
	end_isolation(page_folio(page), page_folio(page));
}

static const struct movable_operations movable_ops = {
	.isolate_page = isolate_shadow,
	.migrate_page = migrate_shadow,
	.putback_page = put_back_shadow,
};

/* Does to the locked source of a migration what freeing and allocating it would. */
static bool strip(struct folio *folio)
{
	const unsigned long kept = BIT(PG_head) | BIT(PG_locked) | BIT(PG_waiters);
	long i;

	if (folio_ref_count(folio) != 1 || folio_test_mlocked(folio) ||
	    hl_folio_is_poisoned(folio) || !hl_folio_disown(folio))
		return false;
	WRITE_ONCE(folio->mapping, NULL);
	set_mask_bits(hl_flags_of(folio), PAGE_FLAGS_CHECK_AT_PREP & ~kept, 0);
	/* A page that was zapped keeps this bit, which would let a write skip copy-on-write. */
	for (i = 1; i < folio_nr_pages(folio); i++)
		if (test_bit(PG_anon_exclusive, hl_flags_of(folio_page(folio, i))))
			clear_bit(PG_anon_exclusive, hl_flags_of(folio_page(folio, i)));
	if (!folio_test_large(folio))
		hl_folio_set_movable(folio, &movable_ops);
	return true;
}

static bool make_shadow(struct folio *slow)
{
	bool made;

	/* On a node that is short of memory it would only make work for kswapd. */
	if (!hl_node_spare_pages(folio_nid(slow)) || !folio_trylock(slow))
		return false;
	made = strip(slow);
	folio_unlock(slow);
	return made;
}

/* Consumes the caller's reference to @slow, whose page has just moved to @fast. */
void hl_shadow_keep(struct folio *slow, struct folio *fast, const struct mm_struct *owner)
{
	unsigned long pfn = folio_pfn(fast);
	void *previous = NULL;
	LIST_HEAD(doomed);

	if (!make_shadow(slow)) {
		hl_folio_release(slow);
		return;
	}
	xa_lock(&shadows);
	slow->index = identity(fast, owner);
	slow->private = (void *)pfn;
	if (!offlining)
		previous = __xa_store(&shadows, pfn, slow, GFP_NOWAIT | __GFP_NOWARN);
	if (offlining || xa_is_err(previous)) {
		list_add(&slow->lru, &doomed);
	} else {
		shelve(slow);
		doom(claim(previous), &doomed);
	}
	xa_unlock(&shadows);
	put_all(&doomed);
}

/*
 * The frame may have changed hands. Comparing its new page with the old one's shadow
 * would be correct, but would tell the new owner which lines it had guessed.
 *
 * Return: the shadow of @fast, now the caller's, if it has a usable one on @nid.
 */
struct folio *hl_shadow_take(struct folio *fast, const struct mm_struct *owner, int nid)
{
	struct folio *shadow;
	LIST_HEAD(doomed);

	xa_lock(&shadows);
	shadow = claim(__xa_erase(&shadows, folio_pfn(fast)));
	if (shadow &&
	    (!owner || folio_nid(shadow) != nid || folio_order(shadow) != folio_order(fast) ||
	     shadow->index != identity(fast, owner) || hl_folio_is_poisoned(shadow))) {
		doom(shadow, &doomed);
		shadow = NULL;
	}
	xa_unlock(&shadows);
	put_all(&doomed);
	if (shadow)
		clear(shadow);
	return shadow;
}

/* Return: the pages freed, which is fewer than @pages only if the node has no more. */
unsigned long hl_shadow_release_oldest(int nid, unsigned long pages)
{
	struct list_head *folios = &shelves[nid].folios;
	unsigned long freed = 0, taken = 0;

	while (freed < pages && hl_shadow_pages(nid)) {
		LIST_HEAD(doomed);
		int run;

		xa_lock(&shadows);
		for (run = 0; run < RUN && taken < pages && !list_empty(folios); run++) {
			struct folio *shadow = list_first_entry(folios, struct folio, lru);

			taken += folio_nr_pages(shadow);
			doom(claim(__xa_erase(&shadows, (unsigned long)shadow->private)), &doomed);
		}
		xa_unlock(&shadows);
		freed += put_all(&doomed);
		cond_resched();
	}
	return freed;
}

unsigned long hl_shadow_release_all(void)
{
	unsigned long freed = 0;
	int nid;

	for_each_node(nid)
		freed += hl_shadow_release_oldest(nid, ULONG_MAX);
	return freed;
}

unsigned long hl_shadow_pages(int nid)
{
	return READ_ONCE(shelves[nid].pages);
}

unsigned long hl_shadow_count(void)
{
	return READ_ONCE(shadow_count);
}

void hl_shadow_totals(u64 *held_pages, u64 *released_pages)
{
	u64 held = 0;
	int nid;

	xa_lock(&shadows);
	for_each_node(nid)
		held += shelves[nid].pages;
	*held_pages = held;
	*released_pages = released_total;
	xa_unlock(&shadows);
}

/* An upper bound, from the leaves that the index can have. */
u64 hl_shadow_index_bytes(u64 fast_pages)
{
	return min_t(u64, READ_ONCE(shadow_count), fast_pages / XA_CHUNK_SIZE) *
	       sizeof(struct xa_node);
}

/* This looks at a folio that it holds no reference to. A wrong answer costs one shadow. */
static bool is_orphan(struct folio *shadow, unsigned long pfn)
{
	struct page *page = pfn_to_online_page(pfn);

	return !page || !page_ref_count(page) ||
	       page_identity((struct folio *)page) != lower_32_bits(shadow->index);
}

/* Return: whether any of the next @checks shadows had lost its page. */
bool hl_shadow_release_orphans(unsigned long *cursor, unsigned long checks)
{
	bool found = false;

	checks = min(checks, hl_shadow_count());
	while (checks) {
		XA_STATE(state, &shadows, *cursor);
		struct folio *shadow;
		LIST_HEAD(doomed);
		int run = 0;

		xas_lock(&state);
		xas_for_each(&state, shadow, ULONG_MAX) {
			if (!xa_is_value(shadow) && is_orphan(shadow, state.xa_index)) {
				xas_store(&state, NULL);
				doom(claim(shadow), &doomed);
			}
			if (++run == RUN)
				break;
		}
		xas_unlock(&state);
		*cursor = shadow ? state.xa_index + 1 : 0;
		checks -= min_t(unsigned long, checks, run + !shadow);
		found |= put_all(&doomed) > 0;
		cond_resched();
	}
	return found;
}

/* While memory goes offline. */
void hl_shadow_refuse_new(bool refuse)
{
	xa_lock(&shadows);
	offlining = refuse;
	xa_unlock(&shadows);
}

int hl_shadow_init(void)
{
	int nid;

	shelves = kcalloc(nr_node_ids, sizeof(*shelves), GFP_KERNEL);
	if (!shelves)
		return -ENOMEM;
	for_each_node(nid)
		INIT_LIST_HEAD(&shelves[nid].folios);
	return 0;
}

static bool any_left(void)
{
	bool any;

	xa_lock(&shadows);
	any = isolated_count || shadow_count;
	xa_unlock(&shadows);
	return any;
}

/* No shadow is being made, though the kernel may be moving some. */
void hl_shadow_uninit(void)
{
	while (any_left())
		if (!hl_shadow_release_all())
			msleep(20);
	/* Its last call may not have returned yet. */
	if (ever_isolated)
		synchronize_rcu_tasks();
	xa_destroy(&shadows);
	kfree(shelves);
}
