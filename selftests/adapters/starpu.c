// SPDX-License-Identifier: GPL-2.0
/* Usage: starpu SCENARIO */
#include <limits.h>
#include <starpu.h>

#include "subject.h"

static void announce(void **buffers, void *argument)
{
	printf("run under %s\n",
	       starpu_sched_ctx_get_sched_policy(starpu_task_get_current()->sched_ctx)
		       ->policy_name);
}

static struct starpu_codelet any = {
	.cpu_funcs = { announce },
	.nbuffers = STARPU_VARIABLE_NBUFFERS,
};

#define INSERT(...) (starpu_task_insert(__VA_ARGS__, 0) ? errx(1, "no task") : (void)0)

/* A matrix of bytes, cut into @across by @down tiles. */
static starpu_data_handle_t tile(char *array, long width, long height, int across, int down)
{
	struct starpu_data_filter columns = { starpu_matrix_filter_block, .nchildren = across };
	struct starpu_data_filter rows = { starpu_matrix_filter_vertical_block, .nchildren = down };
	starpu_data_handle_t matrix;

	starpu_matrix_data_register(&matrix, STARPU_MAIN_RAM, (uintptr_t)array, width, width,
				    height, 1);
	starpu_data_map_filters(matrix, 2, &columns, &rows);
	return matrix;
}

static void put_together(starpu_data_handle_t matrix)
{
	starpu_task_wait_for_all();
	starpu_data_unpartition(matrix, STARPU_MAIN_RAM);
	starpu_data_unregister(matrix);
}

static void tiles(void)
{
	starpu_data_handle_t matrix = tile(new_array(MIB), 16 * KIB, 64, 2, 2);
	starpu_data_handle_t first = starpu_data_get_sub_data(matrix, 2, 0, 0);
	starpu_data_handle_t last = starpu_data_get_sub_data(matrix, 2, 1, 1);

	INSERT(&any, STARPU_W, first);
	INSERT(&any, STARPU_R, first, STARPU_RW, last);
	INSERT(&any, STARPU_R, last, STARPU_EXECUTE_ON_WORKER, 0);
	put_together(matrix);
}

static void use_once(starpu_data_handle_t handle, enum starpu_data_access_mode mode,
		     unsigned int context)
{
	INSERT(&any, mode, handle, STARPU_SCHED_CTX, context);
	starpu_data_unregister(handle);
}

static void interfaces(void)
{
	char *array = new_array(4 * MIB);
	uint32_t *columns = (void *)(array + MIB), *rows = (void *)(array + 2 * MIB);
	uintptr_t start = (uintptr_t)array;
	starpu_data_handle_t handle;

	starpu_vector_data_register(&handle, STARPU_MAIN_RAM, start, 8 * KIB, 8);
	use_once(handle, STARPU_R, 0);
	starpu_variable_data_register(&handle, STARPU_MAIN_RAM, start, 2 * BLOCK);
	use_once(handle, STARPU_R, 0);
	starpu_block_data_register(&handle, STARPU_MAIN_RAM, start, 2 * KIB, 64 * KIB, KIB, 8, 2,
				   8);
	use_once(handle, STARPU_R, 0);
	starpu_csr_data_register(&handle, STARPU_MAIN_RAM, 8 * KIB, 2 * KIB - 1, start, columns,
				 rows, 0, 8);
	use_once(handle, STARPU_R, 0);
	starpu_bcsr_data_register(&handle, STARPU_MAIN_RAM, 4 * KIB, KIB - 1, start, columns, rows,
				  0, 2, 3, 8);
	use_once(handle, STARPU_R, 0);
	starpu_coo_data_register(&handle, STARPU_MAIN_RAM, 100, 100, 2 * KIB, columns, rows, start,
				 8);
	use_once(handle, STARPU_R, 0);
	starpu_vector_data_register(&handle, -1, 0, 5 * BLOCK, 1);
	use_once(handle, STARPU_W, 0);
	starpu_vector_data_register(&handle, -1, 0, 6 * BLOCK, 1);
	use_once(handle, STARPU_SCRATCH, 0);
}

static void use_in_context(unsigned int context)
{
	starpu_data_handle_t handle;

	starpu_vector_data_register(&handle, STARPU_MAIN_RAM, (uintptr_t)new_array(BLOCK), BLOCK,
				    1);
	use_once(handle, STARPU_RW, context);
}

static void single(void)
{
	use_in_context(0);
}

static void do_nothing(void **buffers, void *argument)
{
}

/* Several workers run each of these at once. */
static void parallel(void)
{
	static struct starpu_codelet together = {
		.type = STARPU_SPMD,
		.max_parallelism = INT_MAX,
		.cpu_funcs = { do_nothing },
		.nbuffers = 1,
		.modes = { STARPU_RW },
	};
	starpu_data_handle_t handle;

	starpu_vector_data_register(&handle, STARPU_MAIN_RAM, (uintptr_t)new_array(BLOCK), BLOCK,
				    1);
	for (int i = 0; i < 100; i++)
		INSERT(&together, STARPU_RW, handle);
	starpu_data_unregister(handle);
}

static void contexts(void)
{
	int workers[] = { 0, 1 };

	use_in_context(starpu_sched_ctx_create(&workers[0], 1, "named",
					       STARPU_SCHED_CTX_POLICY_NAME, "prio", 0));
	use_in_context(starpu_sched_ctx_create(&workers[1], 1, "copied",
					       STARPU_SCHED_CTX_POLICY_STRUCT,
					       starpu_sched_ctx_get_sched_policy(0), 0));
}

static void work_on_tile(void **buffers, void *argument)
{
	const struct starpu_matrix_interface *matrix = buffers[0];

	for (uint32_t row = 0; row < matrix->ny; row++)
		work_on((char *)matrix->ptr + row * matrix->ld, matrix->nx);
}

static void placement(void)
{
	static struct starpu_codelet work = {
		.cpu_funcs = { work_on_tile },
		.nbuffers = 1,
		.modes = { STARPU_RW },
	};
	char *array = new_slow_array(32 * MIB);
	starpu_data_handle_t matrix = tile(array, 256 * KIB, 128, 4, 8);

	for (int i = 0; i < 64; i++)
		INSERT(&work, STARPU_RW, starpu_data_get_sub_data(matrix, 2, i % 4, i / 4 % 8));
	put_together(matrix);
	print_outcome(array, 32 * MIB);
}

int main(int argc, char **argv)
{
	static const struct scenario scenarios[] = {
		{ "tiles", tiles },
		{ "interfaces", interfaces },
		{ "single", single },
		{ "contexts", contexts },
		{ "placement", placement },
		{ "parallel", parallel },
		{},
	};

	if (starpu_init(NULL))
		errx(1, "StarPU did not start");
	run_scenario(scenarios, argc, argv);
	starpu_shutdown();
	return 0;
}
