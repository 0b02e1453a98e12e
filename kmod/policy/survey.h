/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_POLICY_SURVEY_H
#define _HOTLIFT_POLICY_SURVEY_H

#include "state.h"

void hl_survey_choose(struct hl_worker *worker, struct hl_account *account, bool gaining);
void hl_survey_step(struct hl_worker *worker, struct hl_account *account);
void hl_survey_end(struct hl_worker *worker, struct hl_account *account);

/* Pages under survey cannot move, so only one that follows a vain one waits for settled passes. */
static inline bool hl_survey_is_urgent(const struct hl_survey *survey)
{
	return survey->count && !survey->rest_ns;
}

static inline bool hl_survey_has_work(const struct hl_survey *survey)
{
	return survey->next < survey->count;
}

#endif /* _HOTLIFT_POLICY_SURVEY_H */
