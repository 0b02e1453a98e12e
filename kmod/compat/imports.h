/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_COMPAT_IMPORTS_H
#define _HOTLIFT_COMPAT_IMPORTS_H

#include <linux/mm.h>
#include <linux/cpuset.h>
#include <linux/hugetlb.h>
#include <linux/memcontrol.h>
#include <linux/memory-tiers.h>
#include <linux/mempolicy.h>
#include <linux/migrate.h>
#include <linux/mmu_notifier.h>
#include <linux/pagewalk.h>
#include <linux/ptrace.h>
#include <linux/rmap.h>
#include <linux/sched/coredump.h>
#include <linux/static_call.h>
#include <linux/swap.h>
#include <asm/tlbflush.h>

#include "compat/features.h"

/* Keeps its arguments if @condition is 1, and drops them if it is 0. */
#define HL_IF(condition, ...) __PASTE(HL_IF_, condition)(__VA_ARGS__)
#define HL_IF_1(...) __VA_ARGS__
#define HL_IF_0(...)
#define HL_UNLESS(condition, ...) __PASTE(HL_UNLESS_, condition)(__VA_ARGS__)
#define HL_UNLESS_0(...) __VA_ARGS__
#define HL_UNLESS_1(...)

/* clang-format off */

/* The imports that no installed header declares to a module. Loading checks them against BTF. */
#define HL_UNDECLARED(X)								\
	X(void, flush_tlb_mm_range, struct mm_struct *, unsigned long, unsigned long,	\
	  unsigned int, bool)								\
	X(void, flush_tlb_local, void)							\
	X(void, folio_activate, struct folio *)						\
	X(void, try_to_unmap_flush, void)						\
	HL_IF(HL_HAVE_INT_ISOLATE, X(int, folio_isolate_lru, struct folio *))		\
	HL_UNLESS(HL_HAVE_INT_ISOLATE, X(bool, folio_isolate_lru, struct folio *))	\
	HL_UNLESS(HL_HAVE_LRU_ADD_DRAIN, X(void, lru_add_drain, void))			\
	HL_UNLESS(HL_HAVE_ANON_VMA_CALLS,						\
		  X(void, __put_anon_vma, struct anon_vma *)				\
		  X(struct anon_vma *, folio_get_anon_vma, struct folio *))

#define HL_DECLARE_PROTOTYPE(result, name, ...) result name(__VA_ARGS__);
HL_UNDECLARED(HL_DECLARE_PROTOTYPE)

#if HL_HAVE_SPLIT_INNER
#define HL_SPLIT __split_huge_page_to_list_to_order
#elif HL_HAVE_SPLIT_TO_ORDER
#define HL_SPLIT split_huge_page_to_list_to_order
#else
#define HL_SPLIT split_huge_page_to_list
#endif

#if HL_HAVE_LRUVEC_STATE_INNER
#define HL_MOD_LRUVEC_STATE __mod_lruvec_state
#else
#define HL_MOD_LRUVEC_STATE mod_lruvec_state
#endif

#if HL_HAVE_HUGETLB_FOLIO_ALLOC
#define HL_ALLOC_HUGETLB alloc_hugetlb_folio_nodemask
#else
#define HL_ALLOC_HUGETLB alloc_huge_page_nodemask
#endif

#if HL_HAVE_HUGETLB_FOLIO_ISOLATE
#define HL_ISOLATE_HUGETLB folio_isolate_hugetlb
#else
#define HL_ISOLATE_HUGETLB isolate_hugetlb
#endif

/* Where it is a macro, page tables stay for as long as the mmap lock is held. */
#if HL_HAVE_PTE_MAP_LOCK_INNER
#define HL_PTE_MAP_LOCK __pte_offset_map_lock
#elif HL_HAVE_PTE_MAP_LOCK_CALL
#define HL_PTE_MAP_LOCK pte_offset_map_lock
#endif

/* Every function that we call and the kernel does not export. */
#define HL_IMPORTS(X)									\
	X(__get_vma_policy)								\
	X(__mpol_put)									\
	X(__put_anon_vma)								\
	X(flush_tlb_local)								\
	X(flush_tlb_mm_range)								\
	X(folio_activate)								\
	X(folio_get_anon_vma)								\
	X(folio_isolate_lru)								\
	X(lru_add_drain)								\
	X(migrate_pages)								\
	X(node_is_toptier)								\
	X(page_vma_mapped_walk)								\
	X(pgtable_trans_huge_deposit)							\
	X(ptrace_may_access)								\
	X(putback_movable_pages)							\
	X(remove_migration_ptes)							\
	X(rmap_walk)									\
	X(split_huge_pmd_address)							\
	X(try_to_migrate)								\
	X(try_to_unmap_flush)								\
	X(walk_page_range)								\
	X(HL_SPLIT)									\
	HL_IF(HL_HAVE_CPUSET_ISOLATION, X(cpuset_cpu_is_isolated))			\
	HL_IF(HL_HAVE_DEMOTION_STATS, X(HL_MOD_LRUVEC_STATE))				\
	HL_IF(HL_HAVE_FOLIO_RMAP, X(folio_add_anon_rmap_pmd) X(folio_remove_rmap_ptes))	\
	HL_IF(HL_HAVE_PARTIALLY_MAPPED, X(deferred_split_folio))			\
	HL_IF(HL_HAVE_PTE_MAP_LOCK_CALL, X(HL_PTE_MAP_LOCK))				\
	HL_IF(HL_HAVE_TASK_DUMPABLE, X(task_exec_state_get_dumpable))			\
	HL_UNLESS(HL_HAVE_MEMCG_REPLACE, X(__mem_cgroup_uncharge))			\
	HL_IF(IS_ENABLED(CONFIG_HUGETLB_PAGE),						\
	      X(HL_ALLOC_HUGETLB) X(HL_ISOLATE_HUGETLB) X(size_to_hstate))		\
	HL_IF(IS_ENABLED(CONFIG_MMU_NOTIFIER),						\
	      X(__mmu_notifier_clear_young) X(__mmu_notifier_test_young)		\
	      X(__mmu_notifier_invalidate_range_start)					\
	      X(__mmu_notifier_invalidate_range_end))
/* clang-format on */

#define HL_KEY(name) __PASTE(hl_import_, name)
#define HL_DECLARE_KEY(key, name) DECLARE_STATIC_CALL(key, name);
#define HL_DECLARE_IMPORT(name) HL_DECLARE_KEY(HL_KEY(name), name)
HL_IMPORTS(HL_DECLARE_IMPORT)

#define HL_DEFINE_KEY(key, name) DEFINE_STATIC_CALL_NULL(key, name);
#define HL_DEFINE_IMPORT(name) HL_DEFINE_KEY(HL_KEY(name), name)
/* Sets the caller's @err if the kernel lacks it. */
#define HL_BIND_IMPORT(name) \
	static_call_update(HL_KEY(name), (void *)hl_import_find(__stringify(name), &err));

/* A direct call: under indirect branch tracking, a pointer to an import would fault. */
#define HL_CALL(key) static_call(key)
#define hl_kernel(name) HL_CALL(HL_KEY(name))

#if HL_HAVE_MTHP_ANON_COUNT
extern struct mthp_stat __percpu *hl_mthp_stats;
#endif

unsigned long hl_import_find(const char *name, int *err);
int hl_imports_bind(void);

#endif /* _HOTLIFT_COMPAT_IMPORTS_H */
