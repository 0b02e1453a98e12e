// SPDX-License-Identifier: GPL-2.0
/*
 * What a kernel has. Vendors backport, so its version does not say. probe.sh turns each of these
 * into HL_HAVE_<name>. A compiler reports a missing function once, so no two may share one.
 */
#include <linux/cpuset.h>
#include <linux/hrtimer.h>
#include <linux/hugetlb.h>
#include <linux/memcontrol.h>
#include <linux/mempolicy.h>
#include <linux/migrate.h>
#include <linux/mm.h>
#include <linux/mm_inline.h>
#include <linux/mmu_notifier.h>
#include <linux/pagemap.h>
#include <linux/rmap.h>
#include <linux/sched/coredump.h>
#include <linux/shrinker.h>
#include <linux/swap.h>
#include <linux/workqueue.h>

#define PROBE(name, ...)                                                           \
	static inline void probe_##name(struct folio *folio, struct mm_struct *mm, \
					struct vm_area_struct *vma)                \
	{                                                                          \
		__VA_ARGS__;                                                       \
	}
#define RETURNS(type, call) static_assert(__same_type(call, type))

/* clang-format off */
PROBE(ANON_PGOFF, (void)(struct page_vma_mapped_walk){ .pgoff_is_anon = true })
PROBE(ANON_VMA_CALLS, __put_anon_vma(folio_get_anon_vma(folio)))
PROBE(CPUSET_ISOLATION, (void)cpuset_cpu_is_isolated(0))
PROBE(DEFAULT_WORKQUEUE, (void)system_dfl_wq)
PROBE(DEMOTION_STATS, (void)((struct reclaim_stat *)mm)->nr_demoted)
PROBE(FLAGS_STRUCT, (void)folio->flags.f)
PROBE(FOLIO_RMAP, folio_remove_rmap_ptes(folio, &folio->page, 1, vma))
PROBE(HRTIMER_SETUP, hrtimer_setup(NULL, NULL, 0, 0))
PROBE(HUGETLB_FOLIO_ALLOC, (void)alloc_hugetlb_folio_nodemask(NULL, 0, NULL, 0, false))
PROBE(HUGETLB_FOLIO_ISOLATE, (void)folio_isolate_hugetlb(NULL, NULL))
/* It changed together with folio_isolate_lru(), which no installed header declares. */
PROBE(INT_ISOLATE, RETURNS(int, isolate_movable_page(&folio->page, 0)))
PROBE(LIKELY_SHARED, (void)folio_likely_mapped_shared(folio))
PROBE(LRU_ADD_DRAIN, lru_add_drain())
PROBE(LRUVEC_STATE_INNER, __mod_lruvec_state(NULL, 0, 0))
PROBE(MAYBE_SHARED, (void)folio_maybe_mapped_shared(folio))
/* This came after the migration of a cgroup's charge, and after batched flushes. */
PROBE(MEMCG_REPLACE, mem_cgroup_replace_folio(folio, folio))
PROBE(MIGRATE_FOLIOS, (void)(new_folio_t *)NULL)
PROBE(MIN_FOLIO_ORDER, (void)mapping_min_folio_order(folio->mapping))
PROBE(MM_SEQCOUNT, (void)mm->mm_lock_seq.sequence)
PROBE(MOVABLE_PAGES, __SetPageMovable(&folio->page, (const struct movable_operations *)NULL))
PROBE(MTHP_ANON_COUNT, (void)MTHP_STAT_NR_ANON)
PROBE(NOTIFIER_ONLY_END, __mmu_notifier_invalidate_range_end(NULL, false))
PROBE(NOTIFIER_VMA, (void)((struct mmu_notifier_range *)mm)->vma)
PROBE(PARTIALLY_MAPPED, (void)folio_test_partially_mapped(folio))
PROBE(POLICY_INDEX, (void)__get_vma_policy(vma, 0, NULL))
PROBE(PTE_MAP_LOCK_CALL, (void)&pte_offset_map_lock)
PROBE(PTE_MAP_LOCK_INNER, (void)__pte_offset_map_lock(mm, NULL, 0, NULL))
PROBE(RECLAIM_ACCOUNT, mm_account_reclaimed_pages(0))
PROBE(SHRINKER_ALLOC, shrinker_free(shrinker_alloc(0, "probe")))
PROBE(SPLIT_INNER, (void)__split_huge_page_to_list_to_order(&folio->page, NULL, 0))
PROBE(SPLIT_PMD_FOLIO, split_huge_pmd_address(vma, 0, false, folio))
PROBE(SPLIT_TO_ORDER, (void)split_huge_page_to_list_to_order(&folio->page, NULL, 0))
PROBE(TASK_DUMPABLE, (void)task_exec_state_get_dumpable(current))
PROBE(VMA_REFCOUNT, (void)vma->vm_refcnt)
PROBE(WORKINGSET_TIER, (void)lru_tier_from_refs(0, false))

PROBE(ALWAYS, (void)folio_nr_pages(folio))
PROBE(NEVER, (void)folio->no_such_member)
/* clang-format on */
