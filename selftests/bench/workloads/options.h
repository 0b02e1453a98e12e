/* SPDX-License-Identifier: GPL-2.0 */
#ifndef BENCH_OPTIONS_H
#define BENCH_OPTIONS_H

#include <stdint.h>

/* Workloads take NAME=VALUE words. Misuse exits with status 2. */
void options_init(int argc, char **argv);
/* A NULL fallback makes the option required. */
const char *options_text(const char *name, const char *fallback);
uint64_t options_number(const char *name, const char *fallback, uint64_t min, uint64_t max);
/* Refuses any word that nobody asked for. */
void options_finish(void);

#endif /* BENCH_OPTIONS_H */
