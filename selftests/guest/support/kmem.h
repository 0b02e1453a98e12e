/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_GUEST_KMEM_H
#define HOTLIFT_GUEST_KMEM_H

/* For the runner's topology "nvdimm". Each does nothing if the node is that way already. */

/* Brings the node's NVDIMM online as movable memory, through dax/kmem. */
void kmem_add(int node);
/* Takes all of it offline, and removes it. */
void kmem_remove(int node);

#endif /* HOTLIFT_GUEST_KMEM_H */
