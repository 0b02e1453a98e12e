// SPDX-License-Identifier: GPL-2.0
#include "stats.h"

struct hl_stats hl_stats;
