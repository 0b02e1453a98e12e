/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How a workload talks to the meter: a seven-byte NOP whose displacement holds
 * a signature and a request. Without the meter it does nothing.
 */
#ifndef BENCH_MARKER_H
#define BENCH_MARKER_H

#define MARKER_PREFIX 0x0f, 0x1f, 0x80, 0x52, 0x45, 0x49

enum marker {
	MARKER_START = 0x53, /* set-up is over: instrument the guest */
	MARKER_WINDOW, /* write a row of running totals */
	MARKER_PHASE, /* the hot set is about to change */
	MARKER_STOP, /* end the last phase and remove the instrumentation */
};

#define MARKER_TEXT_(...) #__VA_ARGS__
#define MARKER_TEXT(...) MARKER_TEXT_(__VA_ARGS__)

#ifdef __x86_64__
#define marker_emit(request) \
	asm volatile(".byte " MARKER_TEXT(MARKER_PREFIX) ", %c0" : : "i"(request) : "memory")
#else
#define marker_emit(request) ((void)(request))
#endif

#endif /* BENCH_MARKER_H */
