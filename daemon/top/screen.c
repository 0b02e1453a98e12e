// SPDX-License-Identifier: GPL-2.0
/* Keeps the view on the screen, and follows the keys. */
#include <curses.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "report.h"
#include "screen.h"
#include "terminal.h"

/* How long an interruption can go unnoticed. */
#define KEY_WAIT_MS 50

/* A line that is too long runs into the next, which is then drawn over it. */
static void draw_line(int row, const char *line, attr_t look)
{
	move(row, 0);
	clrtobot();
	attrset(look);
	addstr(line);
}

static void draw_view(const struct view *view)
{
	bool heading = false;
	char *text, *rest;
	size_t length;
	FILE *out = report_if_null(open_memstream(&text, &length));

	view_print(view, out, terminal_columns());
	rest = report_if_null(fclose(out) ? NULL : text);
	for (int row = 0; rest && row < LINES - 1; row++) {
		const char *line = strsep(&rest, "\n");

		draw_line(row, line, heading ? A_REVERSE : A_NORMAL);
		heading = !*line;
	}
	free(text);
}

static void draw(const struct view *view, const struct hotlift *hl)
{
	erase();
	if (view->now)
		draw_view(view);
	else
		draw_line(0, hotlift_error(hl), A_NORMAL);
	draw_line(LINES - 1,
		  view->by_memory ? "q quits. Sorted by memory; s sorts by SLOW/s." :
				    "q quits. Sorted by SLOW/s; m sorts by memory.",
		  A_NORMAL);
	refresh();
}

static bool terminal_is_gone(void)
{
	struct pollfd input = { .fd = STDIN_FILENO };

	return poll(&input, 1, 0) > 0;
}

/* Returns false if it is time to quit. */
static bool follow_keys(struct view *view, const struct hotlift *hl, uint64_t until_ns)
{
	while (ticker_now_ns() < until_ns) {
		int key = getch();

		if (key == 'q' || ticker_interrupted() || terminal_is_gone())
			return false;
		if (key == 'm' || key == 's')
			view->by_memory = key == 'm';
		if (key != ERR)
			draw(view, hl);
	}
	return true;
}

bool screen_run(struct view *view, struct hotlift *hl, struct ticker *ticker)
{
	SCREEN *screen = newterm(NULL, stdout, stdin);

	if (!screen)
		return false;
	cbreak();
	noecho();
	keypad(stdscr, true);
	curs_set(0);
	timeout(KEY_WAIT_MS);
	/* If the module goes away, the screen says so until it is back. */
	for (uint64_t shown = 1;; shown++) {
		draw(view, hl);
		if (!follow_keys(view, hl, ticker_now_ns() + ticker->interval_ns) ||
		    shown == ticker->count)
			break;
		view_update(view, hl);
	}
	endwin();
	delscreen(screen);
	return true;
}
