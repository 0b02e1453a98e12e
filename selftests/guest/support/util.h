/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_GUEST_UTIL_H
#define HOTLIFT_GUEST_UTIL_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

#define PAGE_BYTES 4096L
#define MIB (1L << 20)
#define PAGES_PER_MIB (MIB / PAGE_BYTES)
#define PAGES_PER_HUGE 512L

/* Only a failing test waits this long, so it can allow for a starved emulator. */
#define PATIENCE_S (90 * slowdown())

#define COUNT_OF(array) (sizeof(array) / sizeof(*(array)))
#define printf_like(format_arg) __attribute__((format(printf, format_arg, format_arg + 1)))

/* Fails the running test over something that is not what it set out to judge. */
_Noreturn void die(const char *format, ...) printf_like(1);
void must(bool succeeded, const char *what);

/* How many times slower than Debian's this kernel is taken to be. */
int slowdown(void);
/* From the environment's SEED, or 1. */
unsigned int test_seed(void);
/* Zeroed memory that the processes forked from now on share. */
void *map_shared(size_t bytes);

/* A pid of 0 is the caller. */
void confine_to_cpu(pid_t pid, int cpu);

double now_s(void);
void sleep_ms(long ms);

/* Polls until the condition holds, and yields false if it never does. */
#define EVENTUALLY(condition)                                         \
	({                                                            \
		double deadline_s = now_s() + PATIENCE_S;             \
		bool held;                                            \
		while (!(held = (condition)) && now_s() < deadline_s) \
			sleep_ms(50);                                 \
		held;                                                 \
	})

/* The text lasts until the next call. */
const char *file_read(const char *path_format, ...) printf_like(1);
/* Returns 0 or a negative errno. */
int file_try_write(const char *text, const char *path_format, ...) printf_like(2);
void file_write(const char *text, const char *path_format, ...) printf_like(2);

/* The number after a label that starts a word, as in /proc/meminfo. */
long number_after(const char *text, const char *label);
int count_lines(const char *text);

#endif /* HOTLIFT_GUEST_UTIL_H */
