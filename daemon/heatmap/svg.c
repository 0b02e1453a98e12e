// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "shade.h"
#include "svg.h"
#include "text.h"

/* In pixels. */
#define MARGIN 20
#define LEFT 190
#define TOP 92
#define PANEL_WIDTH 400
#define PANEL_GAP 30
#define ROW_HEIGHT 2
#define ROWS 220
#define BOTTOM (TOP + ROWS * ROW_HEIGHT)
#define WIDTH (LEFT + SCALES * (PANEL_WIDTH + PANEL_GAP))
#define HEIGHT (BOTTOM + 84)
#define SWATCH 16

#define MOST_COLUMNS 200
#define TICKS 5
#define NAME_COLUMNS 22

#define TEXT "<text x='%d' y='%d'"
#define BOX "<rect x='%d' y='%d' width='%d' height='%d'"

struct picture {
	FILE *out;
	struct axis axis;
	const struct sample *samples;
	size_t count;
};

/* Cut to NAME_COLUMNS, and valid XML whatever its bytes and the locale are. */
static void write_name(FILE *out, const char *bytes)
{
	char *printable = text_for_column(bytes, NAME_COLUMNS);
	char *text = text_for_json(printable);
	size_t length = strlen(text);

	while (length && text[length - 1] == ' ')
		length--;
	for (size_t i = 0; i < length; i++) {
		if (strchr("<>&", text[i]))
			fprintf(out, "&#%d;", text[i]);
		else
			fputc(text[i], out);
	}
	free(text);
	free(printable);
}

static void write_title(const struct picture *picture, const struct process *process)
{
	const struct sample *last = &picture->samples[picture->count - 1];
	struct hotlift_cell total = shade_total(last->cells);
	FILE *out = picture->out;

	fprintf(out, TEXT " font-size='18' font-weight='bold'>", MARGIN, 30);
	write_name(out, process->name);
	fprintf(out, " (%d)</text>\n", process->pid);
	fprintf(out, TEXT ">At the end %s was fast and %s slow.", MARGIN, 52,
		units_pages(total.fast_pages).text, units_pages(total.slow_pages).text);
	if (total.fast_heat + total.slow_heat)
		fprintf(out, " The fast tier held %s of the heat.",
			shade_fast_share(last->cells).text);
	fputs(" Addresses that were never resident are left out.</text>\n", out);
}

static void write_mapping(const struct picture *picture, const struct mapping *mapping)
{
	FILE *out = picture->out;
	struct span span;
	int top, middle;

	if (!axis_locate(&picture->axis, mapping, ROWS, &span))
		return;
	top = TOP + span.first * ROW_HEIGHT;
	middle = TOP + (span.first + span.end) * ROW_HEIGHT / 2;
	fprintf(out, "<path d='M%d %d h-5 v%d h5' fill='none' stroke='#555'/>\n", LEFT - 3, top + 1,
		2 * (middle - top) - 2);
	fprintf(out, TEXT " text-anchor='end'>", LEFT - 14, middle - 2);
	write_name(out, mapping->name);
	fprintf(out,
		"</text>\n" TEXT " text-anchor='end' font-size='11' fill='#666'>%s at %" PRIx64
		"</text>\n",
		LEFT - 14, middle + 11, units_size(mapping->end - mapping->start).text,
		mapping->start);
}

static void write_column(const struct picture *picture, const struct scale *scale,
			 const struct sample *sample, int left, int width)
{
	struct hotlift_cell parts[ROWS];
	int end;

	axis_divide(&picture->axis, sample, parts, ROWS);
	for (int row = 0; row < ROWS; row = end) {
		int shade = scale->shade_of(&parts[row]);

		for (end = row + 1; end < ROWS && scale->shade_of(&parts[end]) == shade;)
			end++;
		if (shade != SHADE_EMPTY)
			fprintf(picture->out, BOX " fill='#%06x'/>\n", left, TOP + row * ROW_HEIGHT,
				width, (end - row) * ROW_HEIGHT, scale->colours[shade]);
	}
}

/* A tick stands under the middle of the sample whose time it gives. */
static void write_ticks(const struct picture *picture, int left)
{
	size_t ticks = MIN(TICKS, picture->count);

	for (size_t tick = 0; tick < ticks; tick++) {
		size_t index = tick ? tick * (picture->count - 1) / (ticks - 1) : 0;
		double seconds = (double)picture->samples[index].time_ns / 1e9;
		int x = left + (2 * index + 1) * PANEL_WIDTH / 2 / picture->count;

		fprintf(picture->out, "<path d='M%d %d v5' stroke='#555'/>\n", x, BOTTOM);
		fprintf(picture->out, TEXT " text-anchor='middle'>%.*f s</text>\n", x, BOTTOM + 19,
			seconds < 9.95, seconds);
	}
}

static void write_key(FILE *out, const struct scale *scale, int left)
{
	const int top = BOTTOM + 42, baseline = top + 12;
	int x = left + 36;

	fprintf(out, TEXT ">%s</text>\n", left, baseline, scale->low);
	for (int shade = 0; shade < SHADES; shade++, x += SWATCH)
		fprintf(out, BOX " fill='#%06x'/>\n", x, top, SWATCH, SWATCH,
			scale->colours[shade]);
	fprintf(out, TEXT ">%s</text>\n", x + 6, baseline, scale->high);
	x += 4 * SWATCH;
	fprintf(out, BOX " fill='#%06x'/>\n", x, top, SWATCH, SWATCH,
		scale->colours[SHADE_UNKNOWN]);
	fprintf(out, TEXT ">%s</text>\n", x + SWATCH + 6, baseline, scale->unknown);
}

static void write_panel(const struct picture *picture, const struct scale *scale, int left)
{
	size_t columns = MIN(picture->count, MOST_COLUMNS);
	FILE *out = picture->out;

	fprintf(out, TEXT " font-weight='bold'>%s</text>\n", left, TOP - 8, scale->title);
	fprintf(out, "<g id='%s' shape-rendering='crispEdges'>\n", scale->title);
	for (size_t column = 0; column < columns; column++) {
		int from = column * PANEL_WIDTH / columns,
		    to = (column + 1) * PANEL_WIDTH / columns;

		write_column(picture, scale,
			     &picture->samples[(column + 1) * picture->count / columns - 1],
			     left + from, to - from);
	}
	fprintf(out, "</g>\n" BOX " fill='none' stroke='#555'/>\n", left, TOP, PANEL_WIDTH,
		BOTTOM - TOP);
	write_ticks(picture, left);
	write_key(out, scale, left);
}

void svg_write(FILE *out, const struct process *process, const struct sample *samples, size_t count)
{
	struct picture picture = { .out = out, .samples = samples, .count = count };

	axis_build(&picture.axis, samples, count);
	fprintf(out,
		"<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' viewBox='0 0 %d %d' "
		"font-family='sans-serif' font-size='13' fill='#222'>\n",
		WIDTH, HEIGHT, WIDTH, HEIGHT);
	fprintf(out, BOX " fill='white'/>\n", 0, 0, WIDTH, HEIGHT);
	write_title(&picture, process);
	for (size_t i = 0; i < process->mapping_count; i++)
		write_mapping(&picture, &process->mappings[i]);
	for (int i = 0; i < SCALES; i++)
		write_panel(&picture, &scales[i], LEFT + i * (PANEL_WIDTH + PANEL_GAP));
	fputs("</svg>\n", out);
	axis_free(&picture.axis);
}
