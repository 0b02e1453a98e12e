// SPDX-License-Identifier: GPL-2.0
/*
 * Jacobi's method for heat in a plate whose edge is held fixed: two grids, a
 * five-point stencil, a task for each band of rows and a wait after each sweep.
 */
#include "data.h"

static size_t height, width, band_rows;

static void relax_row(double *restrict to, const double *from)
{
	const double *above = from - width, *below = from + width;

#pragma omp simd
	for (size_t x = 1; x < width - 1; x++)
		to[x] = 0.25 * (above[x] + below[x] + from[x - 1] + from[x + 1]);
}

static void relax_band(double *to, const double *from, size_t first_row)
{
	for (size_t y = first_row; y < first_row + band_rows; y++) {
		if (y > 0 && y < height - 1)
			relax_row(to + y * width, from + y * width);
	}
}

/* A task reads one row of each neighbour, but OpenMP's sections must match whole. */
static void sweep(double *to, const double *from)
{
	size_t band = band_rows * width;

	for (size_t at = 0; at < height * width; at += band) {
		size_t up = at ? at - band : at;
		size_t down = at + band < height * width ? at + band : at;

		/* clang-format off */
#pragma omp task depend(in : from[up:band], from[at:band], from[down:band]) \
	depend(out : to[at:band])
		/* clang-format on */
		relax_band(to, from, at / width);
	}
#pragma omp taskwait
}

int main(int argc, char **argv)
{
	double *grid[2];
	size_t sweeps;

	options_init(argc, argv);
	height = options_number("height", NULL, 3, 1 << 20);
	width = options_number("width", NULL, 3, 1 << 20);
	band_rows = options_number("band", NULL, 1, height);
	sweeps = options_number("sweeps", NULL, 1, 1000000);
	options_finish();
	require_multiple(height, band_rows);

	grid[0] = new_array(height * width, sizeof(double));
	grid[1] = new_array(height * width, sizeof(double));
	for (size_t i = 0; i < height * width; i++)
		grid[0][i] = symmetric_fraction(i, 0);
	memcpy(grid[1], grid[0], height * width * sizeof(double));

#pragma omp parallel
#pragma omp single
	for (size_t i = 0; i < sweeps; i++)
		sweep(grid[(i + 1) % 2], grid[i % 2]);

	print_checksum(grid[sweeps % 2], height * width);
	return 0;
}
