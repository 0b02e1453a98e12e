/* SPDX-License-Identifier: GPL-2.0 */
#ifndef UNIT_LINUX_MATH_H
#define UNIT_LINUX_MATH_H

/* First, or the macro would mangle its declaration of abs(). */
#include <stdlib.h>

/* The kernel's takes 64 bits, and the C library's only an int. */
#define abs(value) llabs(value)

/* clang-format off */
#define DIV_ROUND_UP(value, divisor) (((value) + (divisor) - 1) / (divisor))
/* clang-format on */

/* A long double holds every 64-bit value exactly. */
static inline unsigned long int_sqrt(unsigned long value)
{
	return __builtin_sqrtl(value);
}

#endif /* UNIT_LINUX_MATH_H */
