/* SPDX-License-Identifier: MIT */
/* Decodes netlink attributes into the public structures, as a table describes. */
#ifndef HOTLIFT_LIB_RECORD_H
#define HOTLIFT_LIB_RECORD_H

#include "request.h"

enum field_kind {
	FIELD_UNKNOWN,
	FIELD_U32,
	FIELD_U64, /* or s64 */
	FIELD_FLAG, /* a bool, true if the attribute is there */
	FIELD_NONZERO, /* a bool, sent as a u64 */
	FIELD_STRING,
	FIELD_RECORD, /* a pointer to a nested record */
	FIELD_LIST, /* a NULL-terminated array of them, one for each repeat */
};

struct field {
	enum field_kind kind;
	size_t offset;
	const struct record_type *nested;
};

struct record_type {
	size_t size;
	const struct field *fields; /* indexed by attribute */
	size_t field_count;
	void (*set_defaults)(void *record); /* optional: for those that are not zero */
};

#define FIELD(field_kind, type, member)                                 \
	{                                                               \
		FIELD_##field_kind, offsetof(struct type, member), NULL \
	}
#define NESTED(field_kind, type, member, nested_type)                             \
	{                                                                         \
		FIELD_##field_kind, offsetof(struct type, member), &(nested_type) \
	}
#define RECORD_OF(type, table)                          \
	.size = sizeof(struct type), .fields = (table), \
	.field_count = sizeof(table) / sizeof(*(table))

/* Each asks the module, and leaves NULL in its last argument if that fails. */
int record_request(struct hotlift *hl, struct request asked, const struct record_type *type,
		   void **record);
int record_get(struct hotlift *hl, enum hotlift_cmd command, const struct record_type *type,
	       void **record);
int record_dump(struct hotlift *hl, enum hotlift_cmd command, const struct record_type *type,
		void ***list);

void record_free(const struct record_type *type, void *record);
void record_free_list(const struct record_type *type, void **list);

#endif /* HOTLIFT_LIB_RECORD_H */
