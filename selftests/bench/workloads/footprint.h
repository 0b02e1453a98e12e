/* SPDX-License-Identifier: GPL-2.0 */
#ifndef BENCH_FOOTPRINT_H
#define BENCH_FOOTPRINT_H

/*
 * Prints "huge_kib N", this process's transparent huge pages, and "room_kib N",
 * the movable pages on $FAST_NODE: what a placement has to work with.
 */
void footprint_print(void);

#endif /* BENCH_FOOTPRINT_H */
