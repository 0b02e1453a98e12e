/* SPDX-License-Identifier: GPL-2.0 */
/* The words for the codes in a move. Scripts depend on them. */
#ifndef HOTLIFT_TRACE_NAMES_H
#define HOTLIFT_TRACE_NAMES_H

#include "units.h"

/* A code from a newer module is given as its number. */
struct figure name_of_reason(unsigned int reason);
struct figure name_of_skip(unsigned int skip);

#endif /* HOTLIFT_TRACE_NAMES_H */
