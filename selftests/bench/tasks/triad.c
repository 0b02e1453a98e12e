// SPDX-License-Identifier: GPL-2.0
/* STREAM's triad, a = b + 3c, with a task for each block and a wait after each sweep. */
#include "data.h"

static void triad(double *restrict a, const double *b, const double *c, size_t count)
{
#pragma omp simd
	for (size_t i = 0; i < count; i++)
		a[i] = b[i] + 3 * c[i];
}

static void sweep(double *a, const double *b, const double *c, size_t size, size_t block)
{
	for (size_t i = 0; i < size; i += block) {
#pragma omp task depend(out : a [i:block]) depend(in : b [i:block], c [i:block])
		triad(a + i, b + i, c + i, block);
	}
#pragma omp taskwait
}

int main(int argc, char **argv)
{
	size_t size, block, sweeps;
	double *a, *b, *c;

	options_init(argc, argv);
	size = options_number("size", NULL, 1, 1UL << 36);
	block = options_number("block", NULL, 1, size);
	sweeps = options_number("sweeps", NULL, 1, 1000000);
	options_finish();
	require_multiple(size, block);

	a = new_array(size, sizeof(*a));
	b = new_array(size, sizeof(*b));
	c = new_array(size, sizeof(*c));
	for (size_t i = 0; i < size; i++) {
		a[i] = 0;
		b[i] = (long)i;
		c[i] = (long)(size - i);
	}

#pragma omp parallel
#pragma omp single
	for (size_t i = 0; i < sweeps; i++)
		sweep(a, b, c, size, block);

	print_checksum(a, size);
	return 0;
}
