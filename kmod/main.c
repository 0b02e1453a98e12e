// SPDX-License-Identifier: GPL-2.0
/* Load and unload. */
#include <linux/module.h>

#include "compat/imports.h"
#include "compat/prototypes.h"
#include "control/netlink.h"
#include "engine/engine.h"
#include "hints/directory.h"
#include "hints/hints.h"
#include "host/lineage.h"
#include "host/topology.h"
#include "host/tunables.h"
#include "host/user_limit.h"
#include "host/workload.h"
#include "hotlift_version.h"
#include "mm/drain.h"
#include "mm/shadow.h"

static void __init announce(void)
{
	const struct hl_node *fast, *slow;
	const struct hl_pair *pair;

	if (HL_UNREVIEWED)
		pr_warn("nobody has reviewed this kernel, so nothing moves unless dry_run=off\n");
	hl_for_each_pair(pair)
		hl_for_each_fast_node(fast, pair)
			hl_for_each_slow_node(slow, pair)
				pr_info("node %d is the fast tier of node %d (source: %s)\n",
					fast->nid, slow->nid, pair->source);
}

static int __init hotlift_init(void)
{
	int err;

	if (cpu_feature_enabled(X86_FEATURE_XENPV)) {
		pr_err("a Xen PV guest cannot write its page tables; use PVH or HVM\n");
		return -ENODEV;
	}
	err = hl_imports_bind() ?: hl_prototypes_check() ?: hl_topology_init();
	if (err)
		return err;
	hl_hinted = &hl_hints_ops;
	hl_tunables_listen(hl_engine_notify_tunables);
	hl_drain_init();
	err = hl_lineage_init();
	if (err)
		goto uninit_topology;
	err = hl_shadow_init();
	if (err)
		goto uninit_lineage;
	err = hl_shadow_reclaim_init();
	if (err)
		goto uninit_shadow;
	err = hl_engine_start();
	if (err)
		goto uninit_shadow_reclaim;
	err = hl_directories_init();
	if (err)
		goto stop_engine;
	err = hl_user_limit_init();
	if (err)
		goto uninit_directories;
	err = hl_netlink_init();
	if (err)
		goto uninit_user_limit;
	announce();
	return 0;

uninit_user_limit:
	hl_user_limit_uninit();
uninit_directories:
	hl_directories_uninit();
stop_engine:
	hl_engine_stop();
uninit_shadow_reclaim:
	hl_drain_uninit();
	hl_shadow_reclaim_uninit();
uninit_shadow:
	hl_shadow_uninit();
uninit_lineage:
	hl_lineage_uninit();
uninit_topology:
	hl_topology_uninit();
	return err;
}

/* Requests stop first, then the threads that make shadows, and only then do those go. */
static void __exit hotlift_exit(void)
{
	hl_netlink_uninit();
	hl_user_limit_uninit();
	hl_directories_uninit();
	hl_engine_stop();
	hl_drain_uninit();
	hl_workloads_uninit();
	hl_shadow_reclaim_uninit();
	hl_shadow_uninit();
	hl_lineage_uninit();
	hl_topology_uninit();
}

module_init(hotlift_init);
module_exit(hotlift_exit);

MODULE_DESCRIPTION("Memory tiering between a small fast memory and a large slow one");
MODULE_LICENSE("GPL");
MODULE_VERSION(HOTLIFT_VERSION);
