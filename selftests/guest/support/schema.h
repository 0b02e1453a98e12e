/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_GUEST_SCHEMA_H
#define HOTLIFT_GUEST_SCHEMA_H

#include "genl.h"

/* The loaded module's commands and what each takes, as the kernel describes them. */

#define SCHEMA_MAX_COMMANDS 32
#define SCHEMA_MAX_POLICIES 32
#define SCHEMA_MAX_ATTRIBUTES 32

struct schema_attribute {
	enum netlink_attribute_type kind; /* NL_ATTR_TYPE_INVALID if it is not taken */
	uint64_t most; /* of a number */
	int policy; /* of a nest */
};

struct schema_policy {
	struct schema_attribute attributes[SCHEMA_MAX_ATTRIBUTES];
};

struct schema_command {
	int id;
	bool dumps;
	const struct schema_policy *policy; /* NULL if it takes nothing */
};

struct schema {
	int family;
	int command_count;
	struct schema_command commands[SCHEMA_MAX_COMMANDS];
	struct schema_policy policies[SCHEMA_MAX_POLICIES];
};

void schema_read(struct schema *schema);

#endif /* HOTLIFT_GUEST_SCHEMA_H */
