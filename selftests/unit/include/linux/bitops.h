/* SPDX-License-Identifier: GPL-2.0 */
#ifndef UNIT_LINUX_BITOPS_H
#define UNIT_LINUX_BITOPS_H

#include <linux/types.h>

static inline int fls64(u64 value)
{
	return value ? 64 - __builtin_clzll(value) : 0;
}

static inline int fls(u32 value)
{
	return fls64(value);
}

static inline unsigned int __ffs64(u64 value)
{
	return __builtin_ctzll(value);
}

static inline unsigned long hweight64(u64 value)
{
	return __builtin_popcountll(value);
}

#endif /* UNIT_LINUX_BITOPS_H */
