// SPDX-License-Identifier: GPL-2.0
/* Usage: openmp SCENARIO */
#include <omp.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <unistd.h>

#include "subject.h"

/* One thread creates all the tasks and then runs them, so that the order repeats. */
static void in_order(void (*create)(char *array))
{
	char *array = new_array(4 * MIB);
	atomic_bool done = false;

#pragma omp parallel num_threads(2) shared(done)
	if (omp_get_thread_num() == 0) {
#pragma omp taskgroup
		create(array);
		done = true;
	} else {
		while (!done)
			usleep(1000);
	}
	free(array);
}

#define IN_ORDER(name)                          \
	static void create_##name(char *array); \
	static void name(void)                  \
	{                                       \
		in_order(create_##name);        \
	}                                       \
	static void create_##name(char *array)

IN_ORDER(blocks)
{
	for (long at = 0; at < 3 * BLOCK; at += BLOCK) {
#pragma omp task depend(out : array [at:BLOCK])
		printf("run %ld\n", at / BLOCK + 1);
	}
#pragma omp task depend(in : array [0:BLOCK]) depend(inout : array [3 * BLOCK:BLOCK])
	puts("run 4");
}

IN_ORDER(readers)
{
#pragma omp task depend(out : array [0:4 * MIB])
	puts("run 1");
	for (int i = 2; i <= 3; i++) {
#pragma omp task depend(in : array [0:4 * MIB])
		printf("run %d\n", i);
	}
#pragma omp task depend(in : array [0:4 * MIB]) depend(out : array [0:4 * MIB])
	puts("run 4");
}

/* Tiles of a flat matrix, each named by its first element. */
IN_ORDER(tiles)
{
	char(*matrix)[16 * KIB] = (void *)array;

	for (long row = 0; row < 256; row += 64) {
		for (long column = 0; column < 16 * KIB; column += PAGE) {
#pragma omp task depend(inout : matrix[row][column])
			matrix[row][column] = 1;
		}
	}
}

IN_ORDER(allocations)
{
	char *grown = realloc(malloc(BLOCK), 3 * BLOCK);
	char *arrays[4] = { malloc(BLOCK), calloc(2, BLOCK), grown, aligned_alloc(64, 4 * BLOCK) };

	for (int i = 0; i < 4; i++) {
		char *one = arrays[i];

#pragma omp task depend(in : one[0])
		*one = 1;
	}
#pragma omp taskwait
	for (int i = 0; i < 4; i++)
		free(arrays[i]);
}

IN_ORDER(clauses)
{
	omp_depend_t object;

#pragma omp task depend(iterator(long i = 0 : 3), in : array [i * BLOCK:BLOCK])
	puts("run 1");
#pragma omp depobj(object) depend(in : array [BLOCK:BLOCK])
#pragma omp task depend(mutexinoutset : array [0:BLOCK]) depend(depobj : object)
	puts("run 2");
#pragma omp taskwait
}

IN_ORDER(untied)
{
#pragma omp task untied depend(inout : array [0:4 * MIB])
	{
		puts("first part");
#pragma omp taskyield
		puts("second part");
	}
}

IN_ORDER(tokens)
{
	for (int i = 0; i < 4; i++) {
#pragma omp task depend(inout : array[i]) depend(in : i)
		array[i] = 1;
	}
#pragma omp taskwait
}

/* Each way in which a task gets its arguments. */
IN_ORDER(arguments)
{
	struct {
		_Alignas(256) long value;
	} aligned = { 11 };
	long many[1000] = { [999] = 22 };
	omp_event_handle_t event = 0;

#pragma omp task firstprivate(aligned, many) depend(inout : array [0:4 * MIB])
	printf("copied %ld %ld\n", aligned.value, many[999]);
	aligned.value = 33;
	many[999] = 44;
#pragma omp task if (0) firstprivate(aligned, many) depend(inout : array [0:4 * MIB])
	printf("undeferred %ld %ld\n", aligned.value, many[999]);
#pragma omp task detach(event) depend(inout : array [0:4 * MIB])
	{
		puts("detached");
		omp_fulfill_event(event);
	}
#pragma omp taskwait
}

/* A child's dependences hold among its siblings, and not with its parent. */
IN_ORDER(nested)
{
#pragma omp task depend(inout : array [0:4 * MIB])
	{
#pragma omp task depend(inout : array [0:4 * MIB])
		puts("first child");
#pragma omp task depend(inout : array [0:4 * MIB])
		puts("second child");
#pragma omp taskwait
	}
}

static void pair(void)
{
	char *array = new_array(2 * BLOCK);

#pragma omp parallel num_threads(2)
#pragma omp single
	for (long at = 0; at < 2 * BLOCK; at += BLOCK) {
#pragma omp task depend(out : array [at:BLOCK])
		array[at] = 1;
	}
}

static void mix(unsigned long *blocks, unsigned int seed)
{
	const long words = BLOCK / sizeof(*blocks);

	for (int i = 0; i < 16; i++) {
#pragma omp task depend(out : blocks [i * words:words])
		blocks[i * words] = i;
	}
	for (int i = 0; i < 984; i++) {
		long from = rand_r(&seed) % 16 * words, to = rand_r(&seed) % 16 * words;

#pragma omp task untied depend(in : blocks [from:words]) depend(inout : blocks [to:words])
		blocks[to] = blocks[to] * 3 + blocks[from] + i;
	}
#pragma omp taskwait
}

/* Eight families of a thousand tasks each, on four threads. */
static void crowd(void)
{
	unsigned long *arrays[8], sum = 0;

#pragma omp parallel num_threads(4)
#pragma omp single
	for (int i = 0; i < 8; i++) {
		arrays[i] = (void *)new_array(16 * BLOCK);
#pragma omp task
		mix(arrays[i], i);
	}
	for (int i = 0; i < 8 * 16; i++)
		sum = sum * 31 + arrays[i / 16][i % 16 * BLOCK / sizeof(sum)];
	printf("checksum %lu\n", sum);
}

static void loop(void)
{
	char *array = new_array(BLOCK);

#pragma omp parallel for num_threads(2)
	for (long at = 0; at < BLOCK; at++)
		array[at] = 1;
}

static void placement(void)
{
	char *array = new_slow_array(32 * MIB);
	atomic_bool all_created = false;

#pragma omp parallel num_threads(2)
	{
#pragma omp single nowait
		{
			for (long at = 0; at < 64 * MIB; at += MIB) {
				char *block = array + at % (32 * MIB);

#pragma omp task depend(inout : block [0:MIB])
				work_on(block, MIB);
			}
			all_created = true;
		}
		/* Without sizes, a block's end is known only once its neighbour has been named. */
		while (!all_created)
			usleep(1000);
	}
	print_outcome(array, 32 * MIB);
}

int main(int argc, char **argv)
{
	static const struct scenario scenarios[] = {
		{ "blocks", blocks },	    { "readers", readers },
		{ "tiles", tiles },	    { "allocations", allocations },
		{ "clauses", clauses },	    { "untied", untied },
		{ "tokens", tokens },	    { "arguments", arguments },
		{ "nested", nested },	    { "pair", pair },
		{ "crowd", crowd },	    { "loop", loop },
		{ "placement", placement }, {},
	};

	return run_scenario(scenarios, argc, argv);
}
