/* SPDX-License-Identifier: GPL-2.0 */
#ifndef UNIT_LINUX_SLAB_H
#define UNIT_LINUX_SLAB_H

#include <stdlib.h>

#define kvcalloc(count, size, flags) calloc(count, size)
#define kvfree(pointer) free(pointer)

#endif /* UNIT_LINUX_SLAB_H */
