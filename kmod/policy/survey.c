// SPDX-License-Identifier: GPL-2.0
/*
 * Finds out what goes on inside huge pages, whose one accessed bit cannot say.
 *
 * A few are mapped by their base pages for some passes. One with a hot minority is then
 * split, and any other rejoined. The survey grows while it finds pages to split, and
 * rests ever longer while it does not.
 */
#include <linux/slab.h>

#include "evenness.h"
#include "survey.h"

static bool may_split(const struct hl_worker *worker)
{
	return worker->settings.split && !worker->settings.dry_run;
}

/* Short exposures often miss a warm page, so a survey that has proved its worth asks for less. */
static bool is_warm(const struct hl_survey *survey, const struct hl_frame *frame)
{
	if (survey->allowance)
		return frame->sample || frame->recent || frame->heat;
	return frame->sample && frame->recent;
}

/* Goes on where the last survey stopped, so that each page has its turn. */
static void pick(struct hl_worker *worker, struct hl_account *account, enum hl_tier tier,
		 u32 wanted)
{
	struct hl_survey *survey = &account->survey;
	u32 last = min_t(u32, survey->count + wanted, HL_PROBES);
	unsigned long leaves = worker->frames->leaf_count, turned;

	for (turned = 0; turned < leaves && survey->count < last; turned++) {
		unsigned long pfn = (survey->hand = (survey->hand + 1) % leaves) * HL_LEAF_FRAMES;
		const struct hl_frame *frame = hl_record_on(worker, pfn, tier);

		if (!frame)
			continue;
		worker->ops->swept(worker, 1);
		if (frame->huge && is_warm(survey, frame) && hl_frame_can_move(frame) &&
		    hl_owner_of(worker, frame) == account)
			survey->probes[survey->count++] = (struct hl_probe){ .pfn = pfn };
	}
}

/*
 * After a plan. Until a survey has proved its worth, it waits while moves are @gaining. A plan
 * alone is not enough: the free frames may be too scattered for the huge pages that it wants.
 */
void hl_survey_choose(struct hl_worker *worker, struct hl_account *account, bool gaining)
{
	const struct hl_totals *totals = &account->census.totals;
	u64 least = hl_slack_pages(hl_totals_slow_value(totals));
	struct hl_survey *survey = &account->survey;
	bool slow = totals->slow_value[HL_HUGE] > least && totals->pages[HL_SLOW][HL_HUGE];
	bool fast = account->plan.unmet > least && totals->pages[HL_FAST][HL_HUGE];

	survey->next = 0;
	if (may_split(worker) && (slow || fast) && account->pass.number &&
	    (survey->allowance ||
	     (!gaining && !survey->count && hl_now_ns(worker) >= survey->resting_until_ns))) {
		if (!survey->probes)
			survey->probes = kvcalloc(HL_PROBES, sizeof(*survey->probes),
						  GFP_KERNEL | __GFP_NOWARN | __GFP_NORETRY);
		if (survey->probes && slow)
			pick(worker, account, HL_SLOW, survey->allowance ?: (u32)HL_FIRST_PROBES);
		if (survey->probes && fast)
			pick(worker, account, HL_FAST, HL_FIRST_PROBES);
	}
	if (!survey->count)
		survey->allowance = 0;
}

static struct hl_frame *records_of(const struct hl_worker *worker, const struct hl_probe *probe)
{
	const struct hl_leaf *leaf = hl_leaf_of(worker->frames, probe->pfn, worker->pair);

	return leaf ? leaf->frames : NULL;
}

static bool open_probe(struct hl_worker *worker, struct hl_probe *probe, struct hl_frame *frames)
{
	struct hl_frame part = { .apart = true };
	u32 i;

	if (!may_split(worker) || !frames || !frames->huge || !worker->ops->open(worker, probe))
		return false;
	probe->opened = true;
	probe->record = *frames;
	part.owner = frames->owner;
	part.pass = frames->pass;
	for (i = 0; i < HL_HUGE_PAGES; i++)
		WRITE_ONCE(frames[i].word, part.word);
	return true;
}

static bool rejoin(struct hl_worker *worker, struct hl_probe *probe, struct hl_frame *frames,
		   u64 deadline_ns)
{
	u32 i;

	if (!worker->ops->rejoin(worker, probe, deadline_ns))
		return false;
	probe->record.victim = false;
	probe->record.pass = frames ? frames->pass : 0;
	for (i = 0; frames && i < HL_HUGE_PAGES; i++)
		WRITE_ONCE(frames[i].word, i ? 0 : probe->record.word);
	return true;
}

static void close_probe(struct hl_worker *worker, struct hl_probe *probe)
{
	struct hl_frame *frames = records_of(worker, probe);
	u32 i;

	for (i = 0; frames && i < HL_HUGE_PAGES; i++)
		frames[i].apart = false;
	worker->ops->close(worker, probe);
}

/* Return: whether the probe stays for another pass. */
static bool advance(struct hl_worker *worker, struct hl_survey *survey, struct hl_probe *probe)
{
	struct hl_frame *frames = records_of(worker, probe);

	if (!probe->opened) {
		if (open_probe(worker, probe, frames))
			return true;
		survey->others++;
		return false;
	}
	probe->passes++;
	if (frames && may_split(worker) && probe->passes <= HL_SURVEY_PASSES &&
	    hl_has_hot_minority(frames, HL_HUGE_PAGES) && worker->ops->split(worker, probe)) {
		survey->split++;
		close_probe(worker, probe);
		return false;
	}
	if (may_split(worker) && probe->passes < max(HL_SURVEY_PASSES, 2))
		return true;
	if (!rejoin(worker, probe, frames, 0) && probe->passes < 2 * HL_SURVEY_PASSES)
		return true;
	survey->others++;
	close_probe(worker, probe);
	return false;
}

static void widen(struct hl_worker *worker, struct hl_account *account)
{
	struct hl_survey *survey = &account->survey;

	survey->allowance =
		min_t(u32, max(survey->allowance, survey->split) * HL_FIRST_PROBES, HL_PROBES / 2);
	account->effort.wasted_ns = 0;
	hl_effort_search(&account->effort, hl_now_ns(worker));
}

static void conclude(struct hl_worker *worker, struct hl_account *account)
{
	struct hl_survey *survey = &account->survey;

	if (survey->split && survey->split >= survey->others / 2) {
		survey->rest_ns = 0;
		/* Stragglers, and pages that khugepaged has gathered again, earn no search. */
		if (survey->split >= (u32)HL_FIRST_PROBES / 2)
			widen(worker, account);
	} else if (survey->others) {
		survey->allowance = 0;
		survey->rest_ns += HL_RETRY_S * HL_NS_PER_S;
		survey->resting_until_ns = hl_now_ns(worker) + survey->rest_ns;
	}
	survey->split = 0;
	survey->others = 0;
}

/* Deals with one probe. */
void hl_survey_step(struct hl_worker *worker, struct hl_account *account)
{
	struct hl_survey *survey = &account->survey;

	if (advance(worker, survey, &survey->probes[survey->next]))
		survey->next++;
	else
		survey->probes[survey->next] = survey->probes[--survey->count];
	if (!hl_survey_has_work(survey))
		conclude(worker, account);
}

/* Leaves the huge pages as they were found. There is no later try, so this waits a little. */
void hl_survey_end(struct hl_worker *worker, struct hl_account *account)
{
	u64 deadline_ns = hl_now_ns(worker) + HL_PAUSE_MS * HL_NS_PER_MS;
	struct hl_survey *survey = &account->survey;

	while (survey->count) {
		struct hl_probe *probe = &survey->probes[--survey->count];

		if (!probe->opened)
			continue;
		rejoin(worker, probe, records_of(worker, probe), deadline_ns);
		close_probe(worker, probe);
	}
	kvfree(survey->probes);
	*survey = (struct hl_survey){};
}
