// SPDX-License-Identifier: GPL-2.0
#include <unistd.h>

#include "report.h"
#include "screen.h"
#include "terminal.h"

/* Each frame comes after an interval, so that all have rates. */
static int print_frames(struct view *view, struct hotlift *hl, struct ticker *ticker)
{
	for (uint64_t shown = 0; !ticker->count || shown < ticker->count; shown++) {
		int err;

		if (!ticker_wait(ticker))
			break;
		err = view_update(view, hl);
		if (err)
			return err;
		if (shown)
			putchar('\n');
		view_print(view, stdout, terminal_columns());
		if (fflush(stdout))
			break;
	}
	return 0;
}

static int run_top(struct hotlift *hl, int argc, char **argv)
{
	static const struct option options[] = {
		{ "batch", no_argument, NULL, 'b' },
		TICKER_OPTIONS,
		COMMON_OPTIONS,
	};
	bool batch = !terminal_is_capable() || !isatty(STDIN_FILENO);
	struct ticker ticker = { .interval_ns = NS_PER_S };
	struct view view = {};
	int option, err;

	while ((option = command_next_option(&top_command, argc, argv, options,
					     OPTIONS_ANYWHERE)) != -1) {
		batch |= option == 'b';
		ticker_take_option(&ticker, option, optarg);
	}
	command_expect_no_operands(argc, argv);
	err = view_update(&view, hl);
	ticker_start(&ticker);
	if (!err && (batch || !screen_run(&view, hl, &ticker)))
		err = print_frames(&view, hl, &ticker);
	view_free(&view);
	return report_result(hl, err);
}

const struct command top_command = {
	.name = "top",
	.arguments = "[--interval SECONDS] [--count N] [--batch]",
	.summary = "Watch the tiers, the moves, and who accesses slow memory most",
	.details = "  --interval SECONDS   the time between frames (default 1)\n"
		   "  --count N            stop after so many frames\n"
		   "  --batch              print frame after frame, as it does into a file\n"
		   "\n"
		   "Keys: q quits, m sorts by memory, and s by accesses to the slow tier.\n",
	.run = run_top,
};
