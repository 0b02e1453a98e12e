/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_ENGINE_SURVEY_H
#define _HOTLIFT_ENGINE_SURVEY_H

#include "host/tunables.h"

void hl_survey_hold_frames(void);
bool hl_survey_suspects_huge(void);
bool hl_survey_is_due(const struct hl_tunables *tunables);
void hl_survey_choose(const struct hl_tunables *tunables, bool nothing_to_move);
bool hl_survey_advance(const struct hl_tunables *tunables);
void hl_survey_uninit(void);

#endif /* _HOTLIFT_ENGINE_SURVEY_H */
