/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_GUEST_LEAK_H
#define HOTLIFT_GUEST_LEAK_H

#include "util.h"

/*
 * Drivers and the page allocator keep a few pages of their own that come and go.
 * The debug kernel also keeps every stack trace that it has seen.
 */
#define LEAK_NOISE_PAGES (slowdown() > 1 ? 512 : 128)

/*
 * Pages in use that no process, file or kernel allocator accounts for. A shadow
 * is one, and so is a page that was freed while someone kept a reference.
 */
long leak_ownerless_pages(void);
/* Unreclaimable slab and vmalloc memory. */
long leak_kernel_heap_kib(void);
/* Reclaimable kernel memory that is not slab. In these guests that is shadows alone. */
long leak_shadow_pages(void);
long leak_isolated_pages(void);

#endif /* HOTLIFT_GUEST_LEAK_H */
