// SPDX-License-Identifier: MIT
#include "hints.h"
#include "starpu_api.h"
#include "symbols.h"

#define BIND(name) starpu.name = NEXT(starpu_##name, user);

struct starpu_api starpu;

bool bind_starpu(const void *user)
{
	int major, minor, release;

	NEXT(starpu_get_version, user)(&major, &minor, &release);
	if (major != STARPU_MAJOR_VERSION || minor != STARPU_MINOR_VERSION) {
		hints_warn("its StarPU is not the release that the adapter was built for");
		return false;
	}
	STARPU_FUNCTIONS(BIND)
	return true;
}
