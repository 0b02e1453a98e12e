/* SPDX-License-Identifier: GPL-2.0 */
#ifndef UNIT_LINUX_COMPILER_H
#define UNIT_LINUX_COMPILER_H

#include <sys/cdefs.h> /* for __always_inline */

/* On the host, the policy runs in one thread. */
#define READ_ONCE(place) (place)
#define WRITE_ONCE(place, value) ((place) = (value))

#endif /* UNIT_LINUX_COMPILER_H */
