/* SPDX-License-Identifier: GPL-2.0 */
#ifndef BENCH_LATENCY_PROBE_H
#define BENCH_LATENCY_PROBE_H

/* Times one mmap and one page fault, then pauses briefly. */
void latency_probe_sample(void);
/* Prints "latency mmap|fault SAMPLES P50 P99 P99.9 MAX", in nanoseconds. */
void latency_probe_print(void);

#endif /* BENCH_LATENCY_PROBE_H */
