/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * HOTLIFT_CMD_HINT: what a program knows about its own memory.
 *
 * One message is one hint, of enum hotlift_hint_attr. To batch hints, send
 * several messages in one datagram: they are taken in order, and each fails
 * alone. Those after the first have a second between them, so put one that copies
 * first. A hint has no reply unless it asks for one.
 *
 * Hints need no privilege, and concern the sender's own address space. With
 * CAP_SYS_ADMIN a relay may name another process by HINT_A_PID, and by
 * HINT_A_UID the user for whom it speaks, who must own that process.
 *
 * The module keeps a directory of each process's hinted pages. A range is widened
 * to whole pages, and may overlap others. Pages that are not faulted in yet are
 * looked for again later. Pages that another process maps too stay the scanner's.
 * The scanner leaves the directory's pages alone until they have gone unnamed for
 * hint_lease_ms. An exit or an exec releases everything. Any of them, pins too, may
 * be demoted to avert an OOM kill.
 *
 * Errors: EINVAL, a malformed hint, or an empty or wrapping range; EFAULT, a range
 * that is not mapped; EPERM, another's process, or one that is not managed; ESRCH,
 * no such process; EEXIST, the task has begun already; ENOENT, the end of a task
 * that is neither ready nor begun; E2BIG, past a limit below; ENOSPC, pins beyond
 * the allowance; ENOBUFS, the user's directories take 1/256 of the host's memory;
 * EAGAIN, the user sends ranges too fast. An end or an unpin is never too fast.
 */
#ifndef _UAPI_HOTLIFT_HINTS_H
#define _UAPI_HOTLIFT_HINTS_H

#include <linux/types.h>

#define HOTLIFT_MAX_HINT_RANGES 256 /* in one hint */
#define HOTLIFT_MAX_HINT_ROWS 65536 /* in one hint, its ranges together */
#define HOTLIFT_MAX_HINT_BYTES (64ULL << 30) /* likewise */
#define HOTLIFT_MAX_OPEN_TASKS 4096 /* of one process, ready or begun */
#define HOTLIFT_MAX_RANGES_PER_S 200000 /* of one user, and also the largest burst */
#define HOTLIFT_CHUNKS_PER_RANGE 16 /* so many count as one more range against that rate */

/* Pages are copied, and their recency is kept, in aligned chunks of so many. */
#define HOTLIFT_CHUNK_PAGES 64
#define HOTLIFT_MAX_PROFILED_CHUNKS 256

enum hotlift_hint_op {
	HOTLIFT_HINT_UNSPEC,
	/* TASK, RANGES. Holds the pages, and has helpers fetch them. Does not wait. */
	HOTLIFT_HINT_READY,
	/*
	 * TASK, RANGES, which replace those that it was ready with. Holds the pages,
	 * and returns when those that there is room for are fast. It never waits for
	 * room. Earlier ranges are served first.
	 */
	HOTLIFT_HINT_BEGIN,
	/* TASK. Lets go of its pages, whether it has begun or is only ready. */
	HOTLIFT_HINT_END,
	/* RANGES. Helpers fetch them, and they count as just used. Does not wait. */
	HOTLIFT_HINT_HOT,
	/* RANGES. Helpers evict those that nothing holds or pins. Does not wait. */
	HOTLIFT_HINT_COLD,
	/* RANGES. Fetches them and keeps them fast. Pins do not nest. */
	HOTLIFT_HINT_PIN,
	HOTLIFT_HINT_UNPIN,
	/* The sender has time to spare, and copies its process's waiting chunks. */
	HOTLIFT_HINT_HELP,
	/* Does nothing but reply. */
	HOTLIFT_HINT_QUERY,
	__HOTLIFT_HINT_COUNT
};

/* For HINT_A_FLAGS. */
#define HOTLIFT_HINT_F_REPLY 0x1U /* with enum hotlift_outcome_attr */
#define HOTLIFT_HINT_F_ALONE 0x2U /* BEGIN: the sender copies every chunk itself */
#define HOTLIFT_HINT_F_PROFILE 0x4U /* BEGIN: count accesses; the reply to END has them */
#define HOTLIFT_HINT_F_ALL 0x7U

/* For a range of a task. */
#define HOTLIFT_RANGE_F_WRITE 0x1U /* out or inout: its pages become dirty */
#define HOTLIFT_RANGE_F_BYPASS 0x2U /* its fast pages are held, but none is fetched */
#define HOTLIFT_RANGE_F_NO_REPLACE 0x4U /* fetch only into free room */
#define HOTLIFT_RANGE_F_LAST_USE 0x8U /* after this task, evict it before all else */
#define HOTLIFT_RANGE_F_ALL 0xfU

/* @rows rows of @length bytes, each @stride after the one before. */
struct hotlift_hint_range {
	__u64 start;
	__u64 length;
	__u64 stride; /* not read for one row */
	__u32 rows; /* 0 is taken for 1 */
	__u32 flags;
};

enum hotlift_hint_attr {
	HOTLIFT_HINT_A_UNSPEC,
	HOTLIFT_HINT_A_PAD,
	HOTLIFT_HINT_A_OP, /* u32: enum hotlift_hint_op */
	HOTLIFT_HINT_A_FLAGS, /* u32 */
	HOTLIFT_HINT_A_TASK, /* u64: any number that no other open task of the process has */
	HOTLIFT_HINT_A_RANGES, /* array of struct hotlift_hint_range; a task may have none */
	HOTLIFT_HINT_A_PID, /* u32 */
	HOTLIFT_HINT_A_UID, /* u32 */
	__HOTLIFT_HINT_A_COUNT
};

/*
 * For each page of a chunk, the samples that found it accessed. They are taken
 * from 100 us apart, at gaps that grow, and once more at the end. The pages of a
 * huge page share one count.
 */
struct hotlift_chunk_counts {
	__u64 start;
	__u64 named; /* bit N: the task named page N */
	__u64 fast; /* bit N: page N was fast at the end */
	__u64 huge; /* bit N: it was part of a huge page then */
	__u8 counts[HOTLIFT_CHUNK_PAGES];
};

/* All u64 but the last. */
enum hotlift_outcome_attr {
	HOTLIFT_OUTCOME_A_UNSPEC,
	HOTLIFT_OUTCOME_A_PAD,
	/* Of the process. */
	HOTLIFT_OUTCOME_A_CAPACITY_BYTES, /* the fast memory that its directory has or can get */
	HOTLIFT_OUTCOME_A_FAST_BYTES, /* what the directory has */
	HOTLIFT_OUTCOME_A_FREE_BYTES, /* what it can get with no eviction, not even the scanner's */
	HOTLIFT_OUTCOME_A_PINNED_BYTES,
	/* Of BEGIN and PIN. */
	HOTLIFT_OUTCOME_A_PRESENT_BYTES, /* named, faulted in and not shared */
	HOTLIFT_OUTCOME_A_HIT_BYTES, /* of those, fast already */
	HOTLIFT_OUTCOME_A_FETCHED_BYTES,
	HOTLIFT_OUTCOME_A_EVICTED_BYTES, /* to make room for them */
	/* Of the END of a profiled task. A large one has evenly spaced chunks counted. */
	HOTLIFT_OUTCOME_A_SAMPLES,
	HOTLIFT_OUTCOME_A_COUNTS, /* array of struct hotlift_chunk_counts, by address */
	__HOTLIFT_OUTCOME_A_COUNT
};

#endif /* _UAPI_HOTLIFT_HINTS_H */
