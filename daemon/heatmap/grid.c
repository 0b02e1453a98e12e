// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "grid.h"
#include "shade.h"
#include "terminal.h"
#include "text.h"

#define TIME_COLUMNS 6
#define SHARE_COLUMNS 5
#define MAPPING_COLUMNS 44

static int panel_columns(void)
{
	return (terminal_columns() - TIME_COLUMNS - SHARE_COLUMNS) / SCALES - 1;
}

/* In the 6 x 6 x 6 cube of a 256-colour terminal, whose steps are 0, 95, 135 and so on. */
static int cube_index(uint32_t colour)
{
	int index = 0;

	for (int shift = 16; shift >= 0; shift -= 8) {
		int level = (colour >> shift) & 0xff;

		index = index * 6 + (level < 48 ? 0 : level < 115 ? 1 : (level - 35) / 40);
	}
	return 16 + index;
}

/* The letter is there in colour too, for whoever cannot tell the colours apart. */
static void print_shade(const struct grid *grid, const struct scale *scale, int shade)
{
	if (grid->colour && shade != SHADE_EMPTY)
		printf("\033[38;5;%d;48;5;%dm%c\033[m", shade > SHADES / 2 ? 16 : 250,
		       cube_index(scale->colours[shade]), scale->letters[shade]);
	else
		putchar(scale->letters[shade]);
}

static void print_key(const struct grid *grid, const struct scale *scale)
{
	printf("%s: %s ", scale->title, scale->low);
	for (int shade = 0; shade < SHADES; shade++)
		print_shade(grid, scale, shade);
	printf(" %s, ", scale->high);
	print_shade(grid, scale, SHADE_UNKNOWN);
	printf(" %s", scale->unknown);
}

/* Lists the large mappings, and marks in @ruler where each lies. */
static void print_mappings(const struct grid *grid, const struct process *process, char *ruler)
{
	char letter = 'A';

	for (size_t i = 0; i < process->mapping_count; i++) {
		const struct mapping *mapping = &process->mappings[i];
		struct span span;
		char *name;

		if (!axis_locate(&grid->axis, mapping, grid->columns, &span))
			continue;
		memset(ruler + span.first, '-', span.end - span.first);
		ruler[span.first] = letter;
		name = text_for_column(mapping->name, MAPPING_COLUMNS);
		printf("%c %12" PRIx64 "-%-12" PRIx64 " %5s  %s\n", letter++, mapping->start,
		       mapping->end, units_size(mapping->end - mapping->start).text, name);
		free(name);
	}
}

static void print_heading(const struct grid *grid, const struct process *process)
{
	char *name = text_for_terminal(process->name);
	char ruler[TERMINAL_MAX_COLUMNS] = {};

	printf("%s (%d): addresses rise to the right, %s a column\n", name, process->pid,
	       units_size(grid->axis.count * grid->axis.cell_bytes / grid->columns).text);
	free(name);
	memset(ruler, ' ', grid->columns);
	print_mappings(grid, process, ruler);
	print_key(grid, &scales[0]);
	fputs("  ", stdout);
	print_key(grid, &scales[1]);
	printf("\n\n%*s %-*s %-*s %4s\n", TIME_COLUMNS, "", grid->columns, "HEAT", grid->columns,
	       "TIER", "FAST");
	printf("%*s %s %s %4s\n", TIME_COLUMNS, "TIME", ruler, ruler, "HEAT");
}

void grid_print(struct grid *grid, const struct process *process, const struct sample *sample)
{
	struct hotlift_cell parts[TERMINAL_MAX_COLUMNS / SCALES];
	double seconds = (double)sample->time_ns / 1e9;

	if (grid->columns != panel_columns() || !axis_suits(&grid->axis, sample)) {
		if (grid->columns)
			putchar('\n');
		grid->columns = panel_columns();
		grid->colour = terminal_has_colour();
		axis_build(&grid->axis, sample, 1);
		print_heading(grid, process);
	}
	axis_divide(&grid->axis, sample, parts, grid->columns);
	printf("%*.*f", TIME_COLUMNS, seconds < 9999, seconds);
	for (const struct scale *scale = scales; scale < scales + SCALES; scale++) {
		putchar(' ');
		for (int column = 0; column < grid->columns; column++)
			print_shade(grid, scale, scale->shade_of(&parts[column]));
	}
	printf(" %4s\n", shade_fast_share(sample->cells).text);
}
