/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_COMPAT_IMPORTS_H
#define _HOTLIFT_COMPAT_IMPORTS_H

#include <linux/mm.h>
#include <linux/memcontrol.h>
#include <linux/memory-tiers.h>
#include <linux/mempolicy.h>
#include <linux/migrate.h>
#include <linux/mmu_notifier.h>
#include <linux/pagewalk.h>
#include <linux/ptrace.h>
#include <linux/rmap.h>
#include <linux/static_call.h>
#include <linux/swap.h>
#include <linux/version.h>
#include <asm/tlbflush.h>

#if !defined(CONFIG_X86_64) || !defined(CONFIG_ACPI_NUMA) || !defined(CONFIG_KPROBES)
#error "Hotlift needs a kernel with X86_64, ACPI_NUMA and KPROBES"
#endif
#if !defined(CONFIG_NUMA_BALANCING) || !defined(CONFIG_TRANSPARENT_HUGEPAGE)
#error "Hotlift needs a kernel with NUMA_BALANCING and TRANSPARENT_HUGEPAGE"
#endif
#if !defined(CONFIG_MEMCG) || !defined(CONFIG_CPUSETS) || !defined(CONFIG_TRACEPOINTS)
#error "Hotlift needs a kernel with MEMCG, CPUSETS and TRACEPOINTS"
#endif

/* The imports have no ABI, and each series must be read before it is allowed here. */
#if LINUX_VERSION_MAJOR == 6 && LINUX_VERSION_PATCHLEVEL == 1
#define HL_LINUX_6_1 1
#elif LINUX_VERSION_MAJOR == 6 && LINUX_VERSION_PATCHLEVEL == 12
#define HL_LINUX_6_1 0
#else
#error "Hotlift supports Linux 6.1 and 6.12"
#endif

/* No installed header declares these to a module. */
void folio_activate(struct folio *folio);
void flush_tlb_mm_range(struct mm_struct *mm, unsigned long start, unsigned long end,
			unsigned int stride_shift, bool freed_tables);
#if HL_LINUX_6_1
int folio_isolate_lru(struct folio *folio);
#else
bool folio_isolate_lru(struct folio *folio);
void try_to_unmap_flush(void);
#endif

/* clang-format off */
#if HL_LINUX_6_1
#define HL_SERIES_IMPORTS(X)			\
	X(__mem_cgroup_uncharge)		\
	X(split_huge_page_to_list)
#else
#define HL_SERIES_IMPORTS(X)			\
	X(__pte_offset_map_lock)		\
	X(deferred_split_folio)			\
	X(split_huge_page_to_list_to_order)	\
	X(try_to_unmap_flush)
#endif

#ifdef CONFIG_MMU_NOTIFIER
#define HL_NOTIFIER_IMPORTS(X)			\
	X(__mmu_notifier_clear_young)		\
	X(__mmu_notifier_test_young)
#else
#define HL_NOTIFIER_IMPORTS(X)
#endif

/* Every function that we call and the kernel does not export. */
#define HL_IMPORTS(X)				\
	X(__get_vma_policy)			\
	X(__mpol_put)				\
	X(__put_anon_vma)			\
	X(flush_tlb_mm_range)			\
	X(folio_activate)			\
	X(folio_get_anon_vma)			\
	X(folio_isolate_lru)			\
	X(lru_add_drain)			\
	X(lru_add_drain_all)			\
	X(madvise_collapse)			\
	X(migrate_pages)			\
	X(node_is_toptier)			\
	X(page_vma_mapped_walk)			\
	X(ptrace_may_access)			\
	X(putback_movable_pages)		\
	X(remove_migration_ptes)		\
	X(rmap_walk)				\
	X(split_huge_pmd_address)		\
	X(try_to_migrate)			\
	X(walk_page_range)			\
	HL_NOTIFIER_IMPORTS(X)			\
	HL_SERIES_IMPORTS(X)
/* clang-format on */

#define HL_DECLARE_IMPORT(name) DECLARE_STATIC_CALL(hl_import_##name, name);
HL_IMPORTS(HL_DECLARE_IMPORT)

/* A direct call: under indirect branch tracking, a pointer to an import would fault. */
#define hl_kernel(name) static_call(hl_import_##name)

#if !HL_LINUX_6_1
extern struct mthp_stat __percpu *hl_mthp_stats;
#endif

int hl_imports_bind(void);

#endif /* _HOTLIFT_COMPAT_IMPORTS_H */
