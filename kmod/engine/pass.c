// SPDX-License-Identifier: GPL-2.0
/*
 * One pass over all managed address spaces. Chunks are armed one after another
 * and each is collected when its own exposure is up, so the exposure does not
 * depend on how long the pass takes.
 */
#include <linux/slab.h>
#include <linux/timerqueue.h>

#include "account.h"
#include "host/space.h"
#include "pass.h"

/* A chunk costs one TLB flush, and one hold of the mmap lock each way. */
#define MIN_CHUNK_ENTRIES 4096
#define MAX_CHUNK_ENTRIES 16384

struct armed_chunk {
	struct timerqueue_node due;
	struct hl_chunk chunk;
	struct hl_space *space;
};

struct pass {
	struct hl_scan *scan;
	struct hl_pace *pace;
	struct hl_signature *sample;
	struct timerqueue_head armed;
	/* Where arming goes on. */
	struct hl_space *space;
	unsigned long address;
	u64 arming_ns; /* what the latest chunk took */
};

/* A running estimate. Arming sets this much time aside, or collecting would fall behind. */
static u64 collect_ps_per_entry = 10000;

/* A chunk that takes much of its own exposure leaves no time to work on others meanwhile. */
static u32 chunk_entries(u64 exposure_us)
{
	return clamp_t(u64, exposure_us * NSEC_PER_USEC * 1000 / 4 / collect_ps_per_entry,
		       MIN_CHUNK_ENTRIES, MAX_CHUNK_ENTRIES);
}

static bool wants(const struct pass *pass, const struct hl_space *space)
{
	return space->managed && !space->isolated && (!pass->scan->huge || space->has_huge);
}

static void next_space(struct pass *pass, const struct list_head *after)
{
	pass->address = 0;
	for (after = after->next; after != &hl_spaces; after = after->next) {
		pass->space = list_entry(after, struct hl_space, link);
		if (wants(pass, pass->space))
			return;
	}
	pass->space = NULL;
}

static bool arm_chunk(struct pass *pass, struct armed_chunk *armed)
{
	struct hl_space *space = pass->space;
	const struct hl_account *account = hl_accounts[space->account];
	u64 exposure_us = account->exposure.us[pass->scan->huge];

	armed->space = space;
	armed->chunk = (struct hl_chunk){ .mm = space->mm,
					  .start = pass->address,
					  .entries = chunk_entries(account->exposure.us[HL_BASE]),
					  .exposure_ns = exposure_us * NSEC_PER_USEC,
					  .account = account->id,
					  .fixed = &space->fixed,
					  .signature = pass->sample ?: &space->signature };
	if (!hl_scan_arm(pass->scan, &armed->chunk))
		return false;
	timerqueue_init(&armed->due);
	armed->due.expires = armed->chunk.armed_ns + armed->chunk.exposure_ns;
	timerqueue_add(&pass->armed, &armed->due);
	return true;
}

static void arm_next(struct pass *pass)
{
	struct armed_chunk *armed =
		kmalloc(sizeof(*armed), GFP_KERNEL | __GFP_NOWARN | __GFP_NORETRY);
	u64 start_ns = ktime_get_ns();

	if (!armed || !arm_chunk(pass, armed)) {
		kfree(armed);
		pass->space->incomplete = true;
		next_space(pass, &pass->space->link);
		return;
	}
	pass->arming_ns = ktime_get_ns() - start_ns;
	hl_pace_charge(pass->pace, start_ns,
		       pass->arming_ns + armed->chunk.entries * collect_ps_per_entry / 1000);
	pass->address = armed->chunk.end;
	if (pass->address >= TASK_SIZE_MAX)
		next_space(pass, &pass->space->link);
}

static void collect(struct pass *pass, struct armed_chunk *armed)
{
	struct hl_account *account = hl_accounts[armed->chunk.account];
	u32 entries = armed->chunk.entries;
	u64 start_ns = ktime_get_ns(), cost;

	hl_scan_collect(pass->scan, &armed->chunk);
	armed->space->has_huge |= armed->chunk.met_huge;
	if (pass->sample || !armed->chunk.exposure_ns)
		return;
	armed->space->incomplete |= armed->chunk.skipped_tables;
	account->exposed_ns += armed->chunk.exposure_ns * entries;
	account->exposed_entries += entries;
	account->hits.first += armed->chunk.hits.first;
	account->hits.slow += armed->chunk.hits.slow;
	account->hits.slow_runs += armed->chunk.hits.slow_runs;
	if (entries >= MIN_CHUNK_ENTRIES / 2 && !pass->scan->huge) {
		/* One chunk that was preempted must not slow down all that follow. */
		cost = min((ktime_get_ns() - start_ns) * 1000 / entries, 4 * collect_ps_per_entry);
		collect_ps_per_entry = (7 * collect_ps_per_entry + cost) / 8 + 1;
	}
}

/**
 * hl_pass_run() - Arm and collect every managed address space once.
 * @scan: what to look at
 * @pace: the CPU budget
 * @sample: where a sampling scan leaves its tally, or NULL
 *
 * Return: false if the thread is called away.
 */
bool hl_pass_run(struct hl_scan *scan, struct hl_pace *pace, struct hl_signature *sample)
{
	struct pass pass = { .scan = scan, .pace = pace, .sample = sample };
	struct timerqueue_node *due;
	bool running = true;

	timerqueue_init_head(&pass.armed);
	next_space(&pass, &hl_spaces);
	while ((due = timerqueue_getnext(&pass.armed)) || (running && pass.space)) {
		u64 arm_at_ns = max(pace->not_before_ns, ktime_get_ns());
		struct armed_chunk *armed;

		/* Arming must not make a chunk late: its pages would look hotter than the rest. */
		if (running && pass.space && (!due || arm_at_ns + pass.arming_ns < due->expires)) {
			running = hl_sleep_until(arm_at_ns);
			if (running)
				arm_next(&pass);
			continue;
		}
		armed = container_of(due, struct armed_chunk, due);
		running = hl_sleep_until(due->expires);
		if (running)
			collect(&pass, armed);
		else
			hl_scan_abandon(&armed->chunk);
		timerqueue_del(&pass.armed, due);
		kfree(armed);
	}
	return running;
}
