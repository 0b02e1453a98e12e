/* SPDX-License-Identifier: GPL-2.0 */
/* Hints as raw netlink messages, sent for a workload as a relay would or by the caller itself. */
#ifndef HOTLIFT_GUEST_HINTING_H
#define HOTLIFT_GUEST_HINTING_H

#include "hotlift_hints.h"
#include "support/test.h"

struct hint {
	enum hotlift_hint_op op;
	uint64_t task;
	uint32_t flags;
	pid_t pid; /* 0 for the caller */
	uid_t uid;
	const struct hotlift_hint_range *ranges;
	int count;
};

static inline void hint_build(struct request *request, struct hint hint)
{
	request_init(request, HOTLIFT_CMD_HINT);
	request_put_u32(request, HOTLIFT_HINT_A_OP, hint.op);
	request_put_u32(request, HOTLIFT_HINT_A_FLAGS, hint.flags);
	request_put_u64(request, HOTLIFT_HINT_A_TASK, hint.task);
	if (hint.count)
		request_put(request, HOTLIFT_HINT_A_RANGES, hint.ranges,
			    hint.count * sizeof(*hint.ranges));
	if (hint.pid)
		request_put_u32(request, HOTLIFT_HINT_A_PID, hint.pid);
	if (hint.uid)
		request_put_u32(request, HOTLIFT_HINT_A_UID, hint.uid);
}

static inline const struct reply *hint_send(struct hint hint)
{
	struct request request;

	hint_build(&request, hint);
	return request_send(&request);
}

/* Insists that it is taken, and returns the outcome. */
static inline const struct nlattr *hint_ask(struct hint hint)
{
	const struct reply *reply;

	hint.flags |= HOTLIFT_HINT_F_REPLY;
	reply = hint_send(hint);
	if (reply->error)
		die("the module refused a hint: %s: %s", strerror(-reply->error), reply->sentence);
	return attr_get(&reply->root, REPLY_MESSAGE);
}

/* For a contiguous set. */
static inline struct hotlift_hint_range range_of(const struct buffer *buffer, struct page_set set,
						 uint32_t flags)
{
	return (struct hotlift_hint_range){ .start = (uintptr_t)buffer_page(buffer, set.first),
					    .length = set.count * PAGE_BYTES,
					    .flags = flags };
}

static inline const struct nlattr *hint_range(const struct workload *workload,
					      enum hotlift_hint_op op, uint64_t task,
					      struct hotlift_hint_range range)
{
	return hint_ask((struct hint){ .op = op, task, .pid = workload->pid, .ranges = &range, 1 });
}

static inline void advise(const struct workload *workload, enum hotlift_hint_op op,
			  struct page_set set)
{
	hint_range(workload, op, 0, range_of(&workload->buffer, set, 0));
}

static inline void begin(const struct workload *workload, uint64_t task, struct page_set set,
			 uint32_t flags)
{
	hint_range(workload, HOTLIFT_HINT_BEGIN, task, range_of(&workload->buffer, set, flags));
}

static inline const struct nlattr *end(const struct workload *workload, uint64_t task)
{
	return hint_ask((struct hint){ .op = HOTLIFT_HINT_END, task, .pid = workload->pid });
}

static inline long fast_percent(const struct workload *workload, struct page_set set)
{
	return percent_on(workload, set, FAST_NODE);
}

#endif /* HOTLIFT_GUEST_HINTING_H */
