// SPDX-License-Identifier: GPL-2.0
#include <sys/swap.h>
#include <unistd.h>

#include "disk.h"
#include "shell.h"

/* By serial number, so that no disk but the suite's own can ever be formatted. */
#define FIND_DRIVE(serial)                                                           \
	"[ -d /sys/module/virtio_blk ] || modprobe virtio_blk; "                     \
	"found=$(grep -lx " serial " /sys/block/*/serial) && found=${found%%/*} && " \
	"drive=/dev/${found##*/} && "

#define MAKE_FILE_SYSTEM "mkfs.ext4 -q -b 4096 -N 64 -O ^has_journal -E nodiscard $drive"
#define SWAP_LINK "/tmp/swap-drive"

void disk_mount(void)
{
	if (!access(DISK_DIR "/lost+found", F_OK))
		return;
	/* Only older kernels have the first, and their ext4 needs it. */
	shell_must("modprobe -q crc32c_generic; modprobe ext4 && mkdir -p " DISK_DIR);
	shell_must(FIND_DRIVE("hotlift-files") MAKE_FILE_SYSTEM " && mount $drive " DISK_DIR);
}

void disk_swap_on(void)
{
	shell_must(FIND_DRIVE("hotlift-swap") "mkswap $drive && ln -sf $drive " SWAP_LINK);
	must(!swapon(SWAP_LINK, 0), "swapon");
}

void disk_swap_off(void)
{
	if (!access(SWAP_LINK, F_OK))
		must(!swapoff(SWAP_LINK) && !unlink(SWAP_LINK), "swapoff");
}
