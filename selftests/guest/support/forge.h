/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_GUEST_FORGE_H
#define HOTLIFT_GUEST_FORGE_H

#include "schema.h"
#include "workload.h"

/* Makes up requests from a seed. Each is one message, and goes to the module's family alone. */
struct forge {
	unsigned int seed;
	const struct schema *schema;
	/* Whose process ids, addresses and cgroup the requests are apt to name. */
	const struct workload *sender, *other;
	const char *cgroup;
};

/* Attributes of the right kinds, in any combination, with likely and extreme values. */
void forge_request(struct forge *forge, const struct schema_command *command,
		   struct request *request);
/* Breaks a request's lengths, types, flags or bytes. It will still get a verdict. */
void forge_damage(struct forge *forge, struct request *request);

#endif /* HOTLIFT_GUEST_FORGE_H */
