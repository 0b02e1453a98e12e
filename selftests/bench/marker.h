/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How a workload talks to the meter: a seven-byte NOP whose displacement holds
 * a signature and a request. Without the meter it does nothing.
 */
#ifndef BENCH_MARKER_H
#define BENCH_MARKER_H

#define MARKER_SIGNATURE 0x494552
/* The instruction's bytes up to the request, which comes last. */
#define MARKER_PREFIX "\x0f\x1f\x80\x52\x45\x49"

enum marker {
	MARKER_START = 0x53, /* set-up is over: instrument the guest */
	MARKER_WINDOW, /* write a row of running totals */
	MARKER_PHASE, /* the hot set is about to change */
	MARKER_STOP, /* end the last phase and remove the instrumentation */
};

#ifdef __x86_64__
/*
 * QEMU 7.2 can keep a pointer to callbacks that a start or a stop frees. A PAUSE
 * leaves the CPU's loop by a path that clears it.
 */
#define marker_emit(request)                                           \
	({                                                             \
		asm volatile("nopl %c0(%%rax); pause"                  \
			     :                                         \
			     : "i"((request) << 24 | MARKER_SIGNATURE) \
			     : "memory");                              \
	})
#else
#define marker_emit(request) ((void)(request))
#endif

#endif /* BENCH_MARKER_H */
