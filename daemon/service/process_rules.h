/* SPDX-License-Identifier: GPL-2.0 */
/* Applies the rules that name users and commands. Each is one group in the module. */
#ifndef HOTLIFT_PROCESS_RULES_H
#define HOTLIFT_PROCESS_RULES_H

#include "processes.h"
#include "round.h"

/* @known holds the last round's, and gets this round's. Without any, all is applied anew. */
void process_rules_apply(struct round *round, struct processes *known);

#endif /* HOTLIFT_PROCESS_RULES_H */
