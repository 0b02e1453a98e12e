// SPDX-License-Identifier: GPL-2.0
/*
 * Conjugate gradient on a sparse matrix with scattered columns, as in the NAS
 * benchmark. Tasks work on blocks of rows. A dot product is summed by blocks in a
 * fixed order, so the result does not depend on the schedule.
 */
#include "data.h"

enum {
	PERMUTATIONS = 4,
	ROW_ENTRIES = 2 * PERMUTATIONS + 1
};

static size_t size, block;
static double *values, *x, *r, *p, *q, *partial;
static uint32_t *columns;

/* Modulo 2^32, by Newton's method. */
static uint32_t inverse_of(uint32_t odd)
{
	uint32_t inverse = odd;

	while (inverse * odd != 1)
		inverse *= 2 - odd * inverse;
	return inverse;
}

/* A row is linked to its image under each factor and its inverse, which makes it symmetric. */
static void make_row(size_t row, const uint32_t *factors)
{
	double *value = &values[row * ROW_ENTRIES];
	uint32_t *column = &columns[row * ROW_ENTRIES];

	column[0] = row;
	value[0] = 0.01;
	for (int i = 1; i < ROW_ENTRIES; i++) {
		column[i] = row * factors[i - 1] & (size - 1);
		value[i] = -symmetric_fraction(row, column[i]);
		value[0] -= value[i];
	}
}

static void make_problem(void)
{
	uint32_t factors[2 * PERMUTATIONS];

	for (int i = 0; i < PERMUTATIONS; i++) {
		factors[2 * i] = scramble(i + 1) | 1;
		factors[2 * i + 1] = inverse_of(factors[2 * i]);
	}
	values = new_array(size * ROW_ENTRIES, sizeof(*values));
	columns = new_array(size * ROW_ENTRIES, sizeof(*columns));
	for (size_t row = 0; row < size; row++)
		make_row(row, factors);

	x = new_array(size, sizeof(*x));
	r = new_array(size, sizeof(*r));
	p = new_array(size, sizeof(*p));
	q = new_array(size, sizeof(*q));
	partial = new_array(size / block, sizeof(*partial));
	for (size_t i = 0; i < size; i++) {
		x[i] = 0;
		q[i] = 0;
		r[i] = symmetric_fraction(i, 0) - 0.5;
		p[i] = r[i];
	}
}

static double sum_partials(void)
{
	double sum = 0;

#pragma omp taskwait
	for (size_t i = 0; i < size / block; i++)
		sum += partial[i];
	return sum;
}

static double multiply_block(size_t first)
{
	double dot = 0;

	for (size_t row = first; row < first + block; row++) {
		double sum = 0;

		for (size_t i = row * ROW_ENTRIES; i < (row + 1) * ROW_ENTRIES; i++)
			sum += values[i] * p[columns[i]];
		q[row] = sum;
		dot += sum * p[row];
	}
	return dot;
}

/* q = Ap. Returns p.q. */
static double multiply(void)
{
	for (size_t at = 0; at < size; at += block) {
		/* clang-format off */
#pragma omp task depend(iterator(size_t i = 0 : size : block), in : p[i:block]) \
	depend(in : values[at * ROW_ENTRIES:block * ROW_ENTRIES]) \
	depend(in : columns[at * ROW_ENTRIES:block * ROW_ENTRIES]) depend(out : q[at:block])
		/* clang-format on */
		partial[at / block] = multiply_block(at);
	}
	return sum_partials();
}

static double step_block(size_t first, double alpha)
{
	double dot = 0;

	for (size_t i = first; i < first + block; i++) {
		x[i] += alpha * p[i];
		r[i] -= alpha * q[i];
		dot += r[i] * r[i];
	}
	return dot;
}

/* Moves x and r along p. Returns r.r. */
static double step(double alpha)
{
	for (size_t at = 0; at < size; at += block) {
#pragma omp task depend(in : p [at:block], q [at:block]) depend(inout : x [at:block], r [at:block])
		partial[at / block] = step_block(at, alpha);
	}
	return sum_partials();
}

/* p = r + beta p. */
static void turn(double beta)
{
	for (size_t at = 0; at < size; at += block) {
#pragma omp task depend(in : r [at:block]) depend(inout : p [at:block])
		for (size_t i = at; i < at + block; i++)
			p[i] = r[i] + beta * p[i];
	}
}

/* Returns the last r.r over the first. */
static double solve(size_t iterations)
{
	double first = step(0), rho = first;

	for (size_t i = 0; i < iterations && rho > 0; i++) {
		double next = step(rho / multiply());

		turn(next / rho);
		rho = next;
	}
	return rho / first;
}

int main(int argc, char **argv)
{
	size_t iterations;
	double residual;

	options_init(argc, argv);
	size = options_number("size", NULL, 2, 1U << 31);
	block = options_number("block", NULL, 1, size);
	iterations = options_number("iterations", NULL, 1, 1000000);
	options_finish();
	require_multiple(1U << 31, size);
	require_multiple(size, block);
	make_problem();

#pragma omp parallel
#pragma omp single
	residual = solve(iterations);

	printf("residual %g\n", residual);
	if (!(residual < 1))
		errx(1, "the residual did not fall");
	print_checksum(x, size);
	return 0;
}
