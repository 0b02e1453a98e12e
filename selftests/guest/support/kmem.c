// SPDX-License-Identifier: GPL-2.0
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "guest.h"
#include "kmem.h"
#include "node.h"
#include "shell.h"

#define ND_BUS "/sys/bus/nd"
#define DAX_BUS "/sys/bus/dax"
#define NVDIMMS 3

static int region_of(int node)
{
	for (int region = 0; region < NVDIMMS; region++)
		if (atoi(file_read(ND_BUS "/devices/region%d/target_node", region)) == node)
			return region;
	die("node %d has no NVDIMM", node);
}

/* What ndctl would do, which cannot find the guest's modules. */
static void make_dax_device(int region)
{
	must(EVENTUALLY(!shell("cd " ND_BUS "/devices && ls dax%d.0 namespace%d.0", region, region)
				 ->exit_code),
	     "finding an NVDIMM");
	shell_must("cd " ND_BUS "/devices/dax%d.0 && cat /proc/sys/kernel/random/uuid >uuid && "
		   "echo ram >mode && echo namespace%d.0 >namespace && "
		   "echo dax%d.0 >" ND_BUS "/drivers/dax_pmem/bind",
		   region, region, region);
	shell("echo dax%d.0 >" DAX_BUS "/drivers/device_dax/unbind", region);
}

static void make_dax_devices(void)
{
	guest_require();
	if (!access(DAX_BUS "/devices/dax0.0", F_OK))
		return;
	shell_must("modprobe -a nfit dax_pmem kmem");
	for (int region = 0; region < NVDIMMS; region++)
		make_dax_device(region);
	file_write("online_movable", "/sys/devices/system/memory/auto_online_blocks");
}

static bool is_added(int region)
{
	char path[64];

	snprintf(path, sizeof(path), DAX_BUS "/drivers/kmem/dax%d.0", region);
	return !access(path, F_OK);
}

void kmem_add(int node)
{
	int region;

	make_dax_devices();
	region = region_of(node);
	if (!is_added(region))
		shell_must("echo dax%d.0 >" DAX_BUS "/drivers/kmem/new_id", region);
	must(EVENTUALLY(is_added(region)), "binding to kmem");
}

void kmem_remove(int node)
{
	char pattern[64];
	glob_t blocks;
	int region;

	make_dax_devices();
	region = region_of(node);
	if (!is_added(region))
		return;
	snprintf(pattern, sizeof(pattern), "/sys/devices/system/node/node%d/memory[0-9]*", node);
	must(!glob(pattern, 0, NULL, &blocks), pattern);
	for (size_t i = 0; i < blocks.gl_pathc; i++)
		if (block_offline(atoi(strrchr(blocks.gl_pathv[i], '/') + strlen("/memory"))))
			die("%s does not go offline", blocks.gl_pathv[i]);
	globfree(&blocks);
	/* Or the kernel's counters for the node would stay where its CPUs last left them. */
	file_write("1", "/proc/sys/vm/stat_refresh");
	shell_must("echo dax%d.0 >" DAX_BUS "/drivers/kmem/unbind", region);
	/* Or it would bind again with the next device. */
	shell_must("echo dax%d.0 >" DAX_BUS "/drivers/kmem/remove_id", region);
}
