/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Keeps the kernel's NUMA balancing off. Its setting is first copied to a file,
 * so that any later process can restore it.
 */
#ifndef HOTLIFT_BALANCING_H
#define HOTLIFT_BALANCING_H

#define BALANCING_SYSCTL "/proc/sys/kernel/numa_balancing"

/* Both do nothing if that is done already, and return 0 or a negative errno. */
int balancing_stop(const char *sysctl, const char *copy);
int balancing_restore(const char *sysctl, const char *copy);

#endif /* HOTLIFT_BALANCING_H */
