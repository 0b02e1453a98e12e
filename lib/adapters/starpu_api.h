/* SPDX-License-Identifier: MIT */
/* The functions of StarPU that the adapter calls, bound when the program starts StarPU. */
#ifndef HOTLIFT_ADAPTERS_STARPU_API_H
#define HOTLIFT_ADAPTERS_STARPU_API_H

#include <starpu.h>
#include <stdbool.h>

#define STARPU_FUNCTIONS(f)                                                                  \
	f(sched_ctx_get_sched_policy) f(data_get_interface_id) f(data_get_interface_on_node) \
		f(worker_get_id) f(worker_get_type) f(worker_relax_on) f(worker_relax_off)
#define DECLARE_STARPU_FUNCTION(name) typeof (&starpu_##name)(name);

extern struct starpu_api {
	STARPU_FUNCTIONS(DECLARE_STARPU_FUNCTION)
} starpu;

/* Fails, with a warning, if the StarPU that @user uses is not of the release that we know. */
bool bind_starpu(const void *user);

#endif /* HOTLIFT_ADAPTERS_STARPU_API_H */
