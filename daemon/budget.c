// SPDX-License-Identifier: GPL-2.0
#include <errno.h>

#include "budget.h"
#include "hotlift_genl.h"
#include "report.h"
#include "spelling.h"
#include "units.h"

static uint64_t parse_size(const char *option, const char *value, const char *alternatives)
{
	uint64_t bytes;
	int err = units_parse_size(value, &bytes);

	if (err == -ERANGE)
		report_misuse("%s: '%s' is too large", option, value);
	if (err)
		report_misuse("%s takes a size such as 512M%s, not '%s'", option, alternatives,
			      value);
	if (spelling_lacks_unit(value, bytes))
		report_failure("warning: %s: " SPELLING_UNIT_ADVICE, option, value);
	return bytes;
}

static void take_limit(struct hotlift_budget *budget, const char *value)
{
	budget->given &= ~(uint64_t)(HOTLIFT_BUDGET_FAST_LIMIT | HOTLIFT_BUDGET_FAST_AUTO);
	if (spelling_find("auto", value)) {
		budget->given |= HOTLIFT_BUDGET_FAST_AUTO;
		return;
	}
	budget->given |= HOTLIFT_BUDGET_FAST_LIMIT;
	if (spelling_find(SPELLING_NO_LIMIT, value))
		budget->fast_limit_bytes = HOTLIFT_UNLIMITED;
	else
		budget->fast_limit_bytes = parse_size("--fast-limit", value, ", 'auto' or 'none'");
}

static void take_priority(struct hotlift_budget *budget, const char *value)
{
	uint64_t priority;

	if (units_parse_number(value, HOTLIFT_MAX_PRIORITY, &priority))
		report_misuse("--priority takes a number from 0 to %d, not '%s'",
			      HOTLIFT_MAX_PRIORITY, value);
	budget->given |= HOTLIFT_BUDGET_PRIORITY;
	budget->priority = priority;
}

void budget_take_option(struct hotlift_budget *budget, int option, const char *value)
{
	if (option == OPTION_FAST_LIMIT) {
		take_limit(budget, value);
	} else if (option == OPTION_FAST_MIN) {
		budget->given |= HOTLIFT_BUDGET_FAST_MIN;
		budget->fast_min_bytes = parse_size("--fast-min", value, "");
	} else if (option == OPTION_PRIORITY) {
		take_priority(budget, value);
	}
}
