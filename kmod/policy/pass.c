// SPDX-License-Identifier: GPL-2.0
/*
 * A pass samples each page of an account once, slice by slice. Slices are armed one after
 * another and each is read when its own time is up, so the exposures do not depend on how
 * long the pass takes.
 */
#include <linux/math.h>

#include "pass.h"

/* A power of two. More slices would cost more flushes, and fewer would show a change later. */
static u32 count_slices(const struct hl_worker *worker, const struct hl_account *account,
			u64 settled_ns)
{
	const struct hl_totals *totals = &account->census.totals;
	u64 huge_pages = totals->pages[HL_SLOW][HL_HUGE] + totals->pages[HL_SLOW][HL_POOLED] +
			 totals->pages[HL_FAST][HL_HUGE] + totals->pages[HL_FAST][HL_POOLED];
	u64 pages = account->resident_pages / worker->peer_count;
	u64 mib = (pages - min(pages, huge_pages)) * 1024 / worker->settings.pages_per_gib;
	u64 least = min(settled_ns / (HL_LOOK_S * HL_NS_PER_S), mib / HL_SLICE_MIB);

	/* A search is not waiting for a change. */
	if (account->effort.permille == HL_FULL_EFFORT)
		mib /= HL_EFFORT_DIVISOR;
	return 1U << max(fls64(mib / HL_SLICE_MIB) / 2,
			 account->effort.permille ? 0 : fls64(least));
}

/* A pass takes @settled_ns once the account has settled. */
void hl_pass_begin(struct hl_worker *worker, struct hl_account *account, u64 settled_ns)
{
	struct hl_pass *pass = &account->pass;

	account->changes[HL_BASE].taken = (struct hl_outturn){};
	account->changes[HL_HUGE].taken = (struct hl_outturn){};
	*pass = (struct hl_pass){
		.number = pass->number + !!pass->slices,
		.began_ns = hl_now_ns(worker),
		.slices = count_slices(worker, account, settled_ns),
		/* A sweep must not keep step with the passes, or the same pages would look hot. */
		.first_index = hl_next_random(worker),
		.expected_huge_slices = pass->huge_slices,
	};
}

/*
 * Steps of the golden ratio spread any run of slices evenly over the memory. Each pass deals the
 * tables out anew, or those that shared a busy moment twice would look like a hot set.
 */
static struct hl_slice slice_at(const struct hl_pass *pass, u32 position)
{
	u32 step = (u64)pass->slices * 618 / 1000 | 1;

	return (struct hl_slice){ .index = (pass->first_index + position * step) % pass->slices,
				  .count = pass->slices,
				  .twist = pass->number % pass->slices,
				  .tag = position % HL_OPEN_SLICES };
}

static u64 due_ns(const struct hl_account *account, enum hl_sample hit)
{
	const struct hl_pass *pass = &account->pass;
	u32 read = HL_READ(hit),
	    ready = hit == HL_EARLY ? pass->armed : pass->read[HL_READ(HL_EARLY)];

	if (pass->read[read] == ready)
		return HL_NEVER;
	return pass->armed_ns[pass->read[read] % HL_OPEN_SLICES] +
	       account->exposure.ns[HL_BASE][read];
}

u64 hl_pass_read_due_ns(const struct hl_account *account)
{
	return min(due_ns(account, HL_EARLY), due_ns(account, HL_LATE));
}

static bool can_arm_base(const struct hl_pass *pass)
{
	return pass->armed < pass->slices &&
	       pass->armed - pass->read[HL_READ(HL_LATE)] < HL_OPEN_SLICES;
}

bool hl_pass_can_arm(const struct hl_account *account)
{
	return can_arm_base(&account->pass) || !account->pass.huge_done;
}

/* The two sizes keep abreast, so that both are watched all through the pass. */
static bool is_turn_of_huge(const struct hl_pass *pass)
{
	return !pass->huge_done && (!can_arm_base(pass) ||
				    (u64)pass->huge_slices * pass->slices <
					    (u64)pass->armed * max(pass->expected_huge_slices, 1U));
}

static bool sees_change(struct hl_account *account, enum hl_size size)
{
	struct hl_outturn outturn;

	hl_census_outturn(&account->census, size, &outturn);
	return hl_change_is_seen(&account->changes[size], &outturn, account->effort.permille);
}

static bool sample_huge(struct hl_worker *worker, struct hl_account *account, u32 *interrupts)
{
	struct hl_pass *pass = &account->pass;
	struct hl_slice slice = { .index = pass->huge_slices++ };
	u64 began_ns = hl_now_ns(worker);
	u32 read;

	worker->ops->sample_huge(worker, account, &slice);
	hl_effort_charge(&account->effort, hl_now_ns(worker) - began_ns - slice.slept_ns);
	*interrupts = slice.interrupts;
	pass->huge_done = slice.last;
	for (read = 0; read < HL_READS; read++)
		pass->exposed_ns[HL_HUGE][read] += slice.exposures_ns[read];
	pass->exposed_slices[HL_HUGE] += !!slice.exposures_ns[HL_READ(HL_LATE)];
	return slice.exposures_ns[HL_READ(HL_LATE)] && sees_change(account, HL_HUGE);
}

/* Like hl_pass_read(), it returns whether the pattern seems to have changed. */
bool hl_pass_arm(struct hl_worker *worker, struct hl_account *account, u32 *interrupts)
{
	struct hl_pass *pass = &account->pass;
	struct hl_slice slice;
	u64 began_ns, took_ns;

	if (is_turn_of_huge(pass))
		return sample_huge(worker, account, interrupts);
	slice = slice_at(pass, pass->armed++);
	began_ns = hl_now_ns(worker);
	worker->ops->arm(worker, account, &slice);
	took_ns = hl_now_ns(worker) - began_ns;
	hl_effort_charge(&account->effort, took_ns - min(took_ns, slice.slept_ns));
	pass->armed_ns[slice.tag] = began_ns + took_ns / 2;
	*interrupts = slice.interrupts;
	return false;
}

bool hl_pass_read(struct hl_worker *worker, struct hl_account *account)
{
	enum hl_sample hit = due_ns(account, HL_EARLY) <= due_ns(account, HL_LATE) ? HL_EARLY :
										     HL_LATE;
	struct hl_pass *pass = &account->pass;
	struct hl_slice slice = slice_at(pass, pass->read[HL_READ(hit)]++);
	u64 began_ns = hl_now_ns(worker), took_ns;

	slice.hit = hit;
	worker->ops->read(worker, account, &slice);
	took_ns = hl_now_ns(worker) - began_ns;
	hl_effort_charge(&account->effort, took_ns - min(took_ns, slice.slept_ns));
	pass->exposed_ns[HL_BASE][HL_READ(hit)] +=
		began_ns + took_ns / 2 - pass->armed_ns[slice.tag];
	pass->exposed_slices[HL_BASE] += hit == HL_LATE;
	return hit == HL_LATE && sees_change(account, HL_BASE);
}

/* As they have turned out. */
void hl_pass_exposures(const struct hl_account *account, struct hl_exposure *actual)
{
	const struct hl_pass *pass = &account->pass;
	u32 size, read;

	*actual = account->exposure;
	for (size = 0; size < HL_SIZES; size++)
		for (read = 0; pass->exposed_slices[size] && read < HL_READS; read++)
			actual->ns[size][read] =
				pass->exposed_ns[size][read] / pass->exposed_slices[size];
}
