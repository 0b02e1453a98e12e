// SPDX-License-Identifier: GPL-2.0
/*
 * The slow frames that promoted pages left behind. A shadow is only ever a head
 * start on a copy, so any of them can be freed at any time.
 *
 * A shadow is a folio that is ours alone, as if newly allocated. Its @lru links
 * it into its node's list, @private is the frame it shadows, and @index tells
 * which page was in that frame, and whose.
 */
#include <linux/hash.h>
#include <linux/memory.h>
#include <linux/memory_hotplug.h>
#include <linux/oom.h>
#include <linux/workqueue.h>
#include <linux/xarray.h>

#include "compat/mm.h"
#include "node.h"
#include "shadow.h"
#include "vet.h"

/* Every shadow is checked this often, unless there are more than that many checks. */
#define CHECK_CYCLE_S 3
#define MIN_CHECKS 1024
#define MAX_CHECKS 65536
/* Shadows handled in one hold of the lock. */
#define RUN 64

struct shelf {
	struct list_head folios; /* oldest first */
	unsigned long pages;
};

/* By the frame they shadow. Its lock covers all of the state below. */
static DEFINE_XARRAY(shadows);
static struct shelf *shelves; /* by node */
static unsigned long shadow_count;
static u64 released_total;
static bool offlining;

static struct shrinker *shrinker;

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

/* Takes it off its shelf. The index no longer leads to it. */
static void detach(struct folio *shadow)
{
	list_del(&shadow->lru);
	account(shadow, -1);
	shadow->private = NULL;
	shadow->index = 0;
}

static void doom(struct folio *shadow, struct list_head *doomed)
{
	detach(shadow);
	list_add(&shadow->lru, doomed);
	released_total += folio_nr_pages(shadow);
}

static unsigned long put_all(struct list_head *doomed)
{
	struct folio *shadow, *next;
	unsigned long pages = 0;

	list_for_each_entry_safe(shadow, next, doomed, lru) {
		pages += folio_nr_pages(shadow);
		list_del(&shadow->lru);
		folio_put(shadow);
	}
	return pages;
}

/* Does to the source of a migration what freeing and allocating it would. */
static bool strip(struct folio *folio)
{
	const unsigned long kept = BIT(PG_head) | BIT(PG_locked) | BIT(PG_waiters);
	long i;

	if (folio_ref_count(folio) != 1 || folio_test_mlocked(folio) ||
	    hl_folio_is_poisoned(folio) || !hl_folio_disown(folio))
		return false;
	WRITE_ONCE(folio->mapping, NULL);
	set_mask_bits(&folio->flags, PAGE_FLAGS_CHECK_AT_PREP & ~kept, 0);
	/* A page that was zapped keeps this bit, which would let a write skip copy-on-write. */
	for (i = 1; i < folio_nr_pages(folio); i++)
		if (test_bit(PG_anon_exclusive, &folio_page(folio, i)->flags))
			clear_bit(PG_anon_exclusive, &folio_page(folio, i)->flags);
	return true;
}

/* Files @shadow, which is on its shelf, under @pfn. Whatever cannot stay is doomed. */
static void file_under(struct folio *shadow, unsigned long pfn, struct list_head *doomed)
{
	struct folio *previous = __xa_store(&shadows, pfn, shadow, GFP_NOWAIT | __GFP_NOWARN);

	shadow->private = (void *)pfn;
	if (previous)
		doom(xa_is_err(previous) ? shadow : previous, doomed);
}

/* Consumes the caller's reference to @slow, whose page has just moved to @fast. */
void hl_shadow_keep(struct folio *slow, struct folio *fast, const struct mm_struct *owner)
{
	LIST_HEAD(doomed);

	/* On a node that is short of memory it would only make work for kswapd. */
	if (!hl_node_spare_pages(folio_nid(slow)) || !strip(slow)) {
		folio_put(slow);
		return;
	}
	xa_lock(&shadows);
	if (offlining) {
		list_add(&slow->lru, &doomed);
	} else {
		slow->index = identity(fast, owner);
		list_add_tail(&slow->lru, &shelves[folio_nid(slow)].folios);
		account(slow, 1);
		file_under(slow, folio_pfn(fast), &doomed);
	}
	xa_unlock(&shadows);
	put_all(&doomed);
}

/* For a page that has been copied to another fast frame. */
void hl_shadow_follow(unsigned long from_pfn, unsigned long to_pfn)
{
	struct folio *shadow;
	LIST_HEAD(doomed);

	xa_lock(&shadows);
	shadow = __xa_erase(&shadows, from_pfn);
	if (shadow)
		file_under(shadow, to_pfn, &doomed);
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
	shadow = __xa_erase(&shadows, folio_pfn(fast));
	if (shadow && folio_nid(shadow) == nid && folio_order(shadow) == folio_order(fast) &&
	    shadow->index == identity(fast, owner) && !hl_folio_is_poisoned(shadow)) {
		detach(shadow);
	} else if (shadow) {
		doom(shadow, &doomed);
		shadow = NULL;
	}
	xa_unlock(&shadows);
	put_all(&doomed);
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

			__xa_erase(&shadows, (unsigned long)shadow->private);
			taken += folio_nr_pages(shadow);
			doom(shadow, &doomed);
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
static bool release_orphans(unsigned long *cursor, unsigned long checks)
{
	bool found = false;

	while (checks) {
		XA_STATE(state, &shadows, *cursor);
		struct folio *shadow;
		LIST_HEAD(doomed);
		int run = 0;

		xas_lock(&state);
		xas_for_each(&state, shadow, ULONG_MAX) {
			if (is_orphan(shadow, state.xa_index)) {
				xas_store(&state, NULL);
				doom(shadow, &doomed);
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

/* Nothing tells a module that a page was freed, so we look. */
static void check_shadows(struct work_struct *work)
{
	static unsigned long cursor;
	unsigned long count = READ_ONCE(shadow_count);
	unsigned long checks =
		clamp_t(unsigned long, count / CHECK_CYCLE_S, MIN_CHECKS, MAX_CHECKS);

	/* Pages are freed in ranges, so where there is one orphan there are more. */
	if (release_orphans(&cursor, min(checks, count)) && checks < count)
		release_orphans(&cursor, count - checks);
	queue_delayed_work(system_unbound_wq, to_delayed_work(work), HZ);
}

static DECLARE_DELAYED_WORK(check_work, check_shadows);

static unsigned long count_for_reclaim(struct shrinker *unused, struct shrink_control *control)
{
	return hl_shadow_pages(control->nid) ?: SHRINK_EMPTY;
}

static unsigned long scan_for_reclaim(struct shrinker *unused, struct shrink_control *control)
{
	unsigned long freed = hl_shadow_release_oldest(control->nid, control->nr_to_scan);

	hl_account_reclaimed(freed);
	control->nr_scanned = max(freed, control->nr_to_scan);
	return freed ?: SHRINK_STOP;
}

/* With no seeks, the lightest reclaim already asks for half of them. */
static const struct shrinker shrinker_model = {
	.count_objects = count_for_reclaim,
	.scan_objects = scan_for_reclaim,
	.seeks = 0,
	.flags = SHRINKER_NUMA_AWARE,
};

static int before_oom_kill(struct notifier_block *unused, unsigned long action, void *freed)
{
	*(unsigned long *)freed += hl_shadow_release_all();
	return NOTIFY_OK;
}

static struct notifier_block oom_notifier = { .notifier_call = before_oom_kill };

static int on_memory_hotplug(struct notifier_block *unused, unsigned long action, void *arg)
{
	const struct memory_notify *range = arg;

	if (action != MEM_GOING_OFFLINE && action != MEM_OFFLINE && action != MEM_CANCEL_OFFLINE)
		return NOTIFY_DONE;
	/* Blocks go offline one at a time, and a cancellation can come unannounced. */
	xa_lock(&shadows);
	offlining = action == MEM_GOING_OFFLINE;
	xa_unlock(&shadows);
	if (action == MEM_GOING_OFFLINE)
		hl_shadow_release_oldest(pfn_to_nid(range->start_pfn), ULONG_MAX);
	return NOTIFY_OK;
}

static struct notifier_block hotplug_notifier = { .notifier_call = on_memory_hotplug };

int hl_shadow_init(void)
{
	int nid, err = -ENOMEM;

	shelves = kcalloc(nr_node_ids, sizeof(*shelves), GFP_KERNEL);
	if (!shelves)
		return err;
	for_each_node(nid)
		INIT_LIST_HEAD(&shelves[nid].folios);
	shrinker = hl_shrinker_create(&shrinker_model, "hotlift-shadows");
	if (!shrinker)
		goto free_shelves;
	err = register_oom_notifier(&oom_notifier);
	if (err)
		goto destroy_shrinker;
	err = register_memory_notifier(&hotplug_notifier);
	if (err)
		goto unregister_oom;
	queue_delayed_work(system_unbound_wq, &check_work, HZ);
	return 0;

unregister_oom:
	unregister_oom_notifier(&oom_notifier);
destroy_shrinker:
	hl_shrinker_destroy(shrinker);
free_shelves:
	kfree(shelves);
	return err;
}

/* The engine has stopped, so no shadow is being made. */
void hl_shadow_uninit(void)
{
	cancel_delayed_work_sync(&check_work);
	hl_shadow_release_all();
	unregister_memory_notifier(&hotplug_notifier);
	unregister_oom_notifier(&oom_notifier);
	hl_shrinker_destroy(shrinker);
	xa_destroy(&shadows);
	kfree(shelves);
}
