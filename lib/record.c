// SPDX-License-Identifier: MIT
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "record.h"

struct reply {
	const struct record_type *type;
	void *result;
};

static int decode(const struct record_type *type, void *record, const struct nlattr *attrs,
		  int length);

static void *member_of(void *record, const struct field *field)
{
	return (char *)record + field->offset;
}

static void *new_list(void)
{
	return calloc(1, sizeof(void *));
}

/* Every pointer gets an empty value, so an absent attribute needs no handling. */
static void *new_record(const struct record_type *type)
{
	void *record = calloc(1, type->size);

	if (!record)
		return NULL;
	for (size_t i = 0; i < type->field_count; i++) {
		const struct field *field = &type->fields[i];
		void *empty;

		if (field->kind == FIELD_STRING)
			empty = strdup("");
		else if (field->kind == FIELD_RECORD)
			empty = new_record(field->nested);
		else if (field->kind == FIELD_LIST)
			empty = new_list();
		else
			continue;
		if (!empty) {
			record_free(type, record);
			return NULL;
		}
		*(void **)member_of(record, field) = empty;
	}
	if (type->set_defaults)
		type->set_defaults(record);
	return record;
}

void record_free(const struct record_type *type, void *record)
{
	if (!record)
		return;
	for (size_t i = 0; i < type->field_count; i++) {
		const struct field *field = &type->fields[i];
		void **member = member_of(record, field);

		if (field->kind == FIELD_STRING)
			free(*member);
		else if (field->kind == FIELD_RECORD)
			record_free(field->nested, *member);
		else if (field->kind == FIELD_LIST)
			record_free_list(field->nested, *member);
	}
	free(record);
}

void record_free_list(const struct record_type *type, void **list)
{
	for (void **record = list; record && *record; record++)
		record_free(type, *record);
	free(list);
}

static int append(const struct record_type *type, void **list, const struct nlattr *attrs,
		  int length)
{
	void **records = *list;
	size_t count = 0;

	while (records[count])
		count++;
	records = reallocarray(records, count + 2, sizeof(*records));
	if (!records)
		return -ENOMEM;
	*list = records;
	records[count + 1] = NULL;
	records[count] = new_record(type);
	return records[count] ? decode(type, records[count], attrs, length) : -ENOMEM;
}

static int decode_number(void *member, const struct nlattr *attr, int size)
{
	if (nla_len(attr) != size)
		return -EBADMSG;
	memcpy(member, nla_data(attr), size);
	return 0;
}

static int decode_nonzero(bool *member, const struct nlattr *attr)
{
	uint64_t value = 0;
	int err = decode_number(&value, attr, sizeof(value));

	*member = value;
	return err;
}

static int decode_string(char **member, const struct nlattr *attr)
{
	free(*member);
	*member = strndup(nla_data(attr), nla_len(attr));
	return *member ? 0 : -ENOMEM;
}

static int decode_field(const struct field *field, void *member, const struct nlattr *attr)
{
	switch (field->kind) {
	case FIELD_U32:
		return decode_number(member, attr, sizeof(uint32_t));
	case FIELD_U64:
		return decode_number(member, attr, sizeof(uint64_t));
	case FIELD_FLAG:
		*(bool *)member = true;
		return 0;
	case FIELD_NONZERO:
		return decode_nonzero(member, attr);
	case FIELD_STRING:
		return decode_string(member, attr);
	case FIELD_RECORD:
		return decode(field->nested, *(void **)member, nla_data(attr), nla_len(attr));
	case FIELD_LIST:
		return append(field->nested, member, nla_data(attr), nla_len(attr));
	case FIELD_UNKNOWN:
		break;
	}
	return 0;
}

static int decode(const struct record_type *type, void *record, const struct nlattr *attrs,
		  int length)
{
	const struct nlattr *attr;
	int left;

	nla_for_each_attr(attr, attrs, length, left) {
		size_t id = nla_type(attr);
		int err;

		/* A newer module may send more than we know. */
		if (id >= type->field_count)
			continue;
		err = decode_field(&type->fields[id], member_of(record, &type->fields[id]), attr);
		if (err)
			return err;
	}
	return left > 0 ? -EBADMSG : 0;
}

static int receive_record(const struct nlattr *attrs, int length, void *output)
{
	struct reply *reply = output;

	return decode(reply->type, reply->result, attrs, length);
}

static int receive_list_entry(const struct nlattr *attrs, int length, void *output)
{
	struct reply *reply = output;

	return append(reply->type, &reply->result, attrs, length);
}

int record_request(struct hotlift *hl, struct request asked, const struct record_type *type,
		   void **record)
{
	struct reply reply = { type, new_record(type) };
	int err;

	asked.receive = receive_record;
	asked.output = &reply;
	err = reply.result ? request_run(hl, &asked) : handle_fail_errno(hl, -ENOMEM);
	if (err)
		record_free(type, reply.result);
	*record = err ? NULL : reply.result;
	return err;
}

int record_get(struct hotlift *hl, enum hotlift_cmd command, const struct record_type *type,
	       void **record)
{
	return record_request(hl, (struct request){ .command = command }, type, record);
}

int record_dump(struct hotlift *hl, enum hotlift_cmd command, const struct record_type *type,
		void ***list)
{
	struct reply reply = { type, new_list() };
	struct request request = { command, .dump = true, .receive = receive_list_entry,
				   .output = &reply };
	int err = reply.result ? request_run(hl, &request) : handle_fail_errno(hl, -ENOMEM);

	if (err)
		record_free_list(type, reply.result);
	*list = err ? NULL : reply.result;
	return err;
}
