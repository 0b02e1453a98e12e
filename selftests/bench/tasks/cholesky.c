// SPDX-License-Identifier: GPL-2.0
/*
 * Right-looking tiled Cholesky, A = LL'. The lower triangle is stored tile by
 * tile, a column of tiles after another, and each tile by columns.
 */
#include <math.h>

#include "data.h"

/* A patch is the part of a tile that is summed in registers. */
enum {
	LANES = 4,
	PATCH_VECTORS = 2,
	PATCH_ROWS = PATCH_VECTORS * LANES,
	PATCH_COLUMNS = 4
};

#define vector double __attribute__((vector_size(LANES * sizeof(double)), may_alias))

static size_t size, side, tiles, area;
static double *matrix;

static double *tile_at(size_t row, size_t column)
{
	return matrix + (column * tiles - column * (column + 1) / 2 + row) * area;
}

static double *element_at(size_t row, size_t column)
{
	return tile_at(row / side, column / side) + column % side * side + row % side;
}

/* A patch of c -= ab', over the first @depth columns of a and b. */
static void update_patch(double *c, const double *a, const double *b, size_t depth)
{
	vector sum[PATCH_COLUMNS][PATCH_VECTORS] = {};

	for (size_t k = 0; k < depth; k++, a += side, b += side) {
#pragma GCC unroll 4
		for (int j = 0; j < PATCH_COLUMNS; j++) {
#pragma GCC unroll 2
			for (int i = 0; i < PATCH_VECTORS; i++)
				sum[j][i] += ((const vector *)a)[i] * b[j];
		}
	}
	for (int j = 0; j < PATCH_COLUMNS; j++) {
		for (int i = 0; i < PATCH_VECTORS; i++)
			((vector *)(c + j * side))[i] -= sum[j][i];
	}
}

/* c -= ab'. A tile on the diagonal needs only its lower half. */
static void update(double *c, const double *a, const double *b)
{
	for (size_t j = 0; j < side; j += PATCH_COLUMNS) {
		for (size_t i = a == b ? j - j % PATCH_ROWS : 0; i < side; i += PATCH_ROWS)
			update_patch(c + j * side + i, a + i, b + j, side);
	}
}

/* Finishes column @j of @a, given the updates from before its patch. */
static void finish_column(double *a, const double *diagonal, size_t j)
{
	size_t first = a == diagonal ? j : 0;
	double *column = a + j * side;
	double pivot;

	for (size_t k = j - j % PATCH_COLUMNS; k < j; k++) {
		double factor = diagonal[k * side + j];

#pragma omp simd
		for (size_t i = first; i < side; i++)
			column[i] -= a[k * side + i] * factor;
	}
	pivot = a == diagonal ? sqrt(column[j]) : diagonal[j * side + j];
#pragma omp simd
	for (size_t i = first; i < side; i++)
		column[i] /= pivot;
}

/* Solves against a factored @diagonal tile, or factors it if @a is that tile. */
static void solve(double *a, const double *diagonal)
{
	for (size_t j = 0; j < side; j += PATCH_COLUMNS) {
		for (size_t i = a == diagonal ? j - j % PATCH_ROWS : 0; i < side; i += PATCH_ROWS)
			update_patch(a + j * side + i, a + i, diagonal + j, j);
		for (size_t k = j; k < j + PATCH_COLUMNS; k++)
			finish_column(a, diagonal, k);
	}
}

static void factor_panel(size_t k)
{
	double *diagonal = tile_at(k, k);

#pragma omp task depend(inout : diagonal [0:area])
	solve(diagonal, diagonal);

	for (size_t i = k + 1; i < tiles; i++) {
		double *a = tile_at(i, k);

#pragma omp task depend(in : diagonal [0:area]) depend(inout : a [0:area])
		solve(a, diagonal);
	}
}

static void update_column(size_t j, size_t k)
{
	double *b = tile_at(j, k), *diagonal = tile_at(j, j);

#pragma omp task depend(in : b [0:area]) depend(inout : diagonal [0:area])
	update(diagonal, b, b);

	for (size_t i = j + 1; i < tiles; i++) {
		double *a = tile_at(i, k), *c = tile_at(i, j);

#pragma omp task depend(in : a [0:area], b [0:area]) depend(inout : c [0:area])
		update(c, a, b);
	}
}

static double original(size_t row, size_t column)
{
	return symmetric_fraction(row, column) + (row == column ? size : 0);
}

static void make_tile(size_t top, size_t left)
{
	for (size_t column = left; column < left + side; column++) {
		for (size_t row = top; row < top + side; row++)
			*element_at(row, column) = original(row, column);
	}
}

/* Tile by tile: frames handed out at a stride can collide in a physically indexed cache. */
static void make_matrix(void)
{
	matrix = new_array(tiles * (tiles + 1) / 2 * area, sizeof(*matrix));
	for (size_t left = 0; left < size; left += side) {
		for (size_t top = left; top < size; top += side)
			make_tile(top, left);
	}
}

/* The last row of LL' takes in every element of L. */
static void check_last_row(void)
{
	for (size_t column = 0; column < size; column++) {
		double sum = 0;

		for (size_t k = 0; k <= column; k++)
			sum += *element_at(size - 1, k) * *element_at(column, k);
		if (!(fabs(sum - original(size - 1, column)) < 1e-12 * size))
			errx(1, "the factor is wrong in row %zu", column);
	}
}

int main(int argc, char **argv)
{
	options_init(argc, argv);
	size = options_number("size", NULL, PATCH_ROWS, 1 << 20);
	side = options_number("tile", NULL, PATCH_ROWS, size);
	options_finish();
	require_multiple(size, side);
	require_multiple(side, PATCH_ROWS);
	tiles = size / side;
	area = side * side;
	make_matrix();

#pragma omp parallel
#pragma omp single
	for (size_t k = 0; k < tiles; k++) {
		factor_panel(k);
		for (size_t j = k + 1; j < tiles; j++)
			update_column(j, k);
	}

	check_last_row();
	print_checksum(matrix, tiles * (tiles + 1) / 2 * area);
	return 0;
}
