/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_GUEST_VM_H
#define HOTLIFT_GUEST_VM_H

#include "buffer.h"

/*
 * For workload_call(). Makes the buffer the memory of a KVM machine, whose one
 * CPU reads from its second page up to that page, over and over, in a thread of its own.
 */
long vm_start_reading(struct buffer *buffer, long pages);

#endif /* HOTLIFT_GUEST_VM_H */
