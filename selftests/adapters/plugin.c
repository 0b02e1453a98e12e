// SPDX-License-Identifier: GPL-2.0
/* Usage: plugin_host SCENARIO PLUGIN. With $IN_CONSTRUCTOR, its tasks also run as it is loaded. */
#include <omp.h>

#include "subject.h"

/* A task that reached another runtime than its team's would run at once, and never end. */
static void run_tasks(void)
{
	char *array = new_array(2 * BLOCK);
	int ran = 0;

#pragma omp parallel num_threads(2)
	{
		long at = omp_get_thread_num() * BLOCK;
		int deferred = 0;

#pragma omp task depend(out : array [at:BLOCK]) shared(deferred, ran)
		{
			while (!__atomic_load_n(&deferred, __ATOMIC_RELAXED))
				;
			array[at] = 1;
			__atomic_add_fetch(&ran, 1, __ATOMIC_RELAXED);
		}
		__atomic_store_n(&deferred, 1, __ATOMIC_RELAXED);
#pragma omp taskwait
	}
	printf("%d tasks ran\n", ran);
}

__attribute__((constructor)) static void start(void)
{
	if (getenv("IN_CONSTRUCTOR"))
		run_tasks();
}

int main(int argc, char **argv)
{
	run_tasks();
	return 0;
}
