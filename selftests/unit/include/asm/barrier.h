/* SPDX-License-Identifier: GPL-2.0 */
#ifndef UNIT_ASM_BARRIER_H
#define UNIT_ASM_BARRIER_H

/* On the host, the policy runs in one thread. */
#define smp_load_acquire(pointer) (*(pointer))

#endif /* UNIT_ASM_BARRIER_H */
