// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "schema.h"
#include "util.h"

static const struct reply *ask(int command, int flags)
{
	const struct reply *reply = genl_ask_controller(command, flags);

	if (reply->error)
		die("the kernel does not describe the family: %s", strerror(-reply->error));
	return reply;
}

static int64_t number_or_zero(const struct nlattr *nest, int type)
{
	return attr_find(nest, type, 0) ? attr_number(nest, type) : 0;
}

/* Each level of a policy's description holds one nest, whose type is an index. */
static const struct nlattr *only_nest(const struct nlattr *outer, int limit, int *index)
{
	const struct nlattr *nest = (const struct nlattr *)((const char *)outer + NLA_HDRLEN);

	*index = nest->nla_type & NLA_TYPE_MASK;
	if (*index >= limit)
		die("the protocol has outgrown the limits in schema.h");
	return nest;
}

static void read_commands(struct schema *schema)
{
	const struct reply *reply = ask(CTRL_CMD_GETFAMILY, NLM_F_ACK);
	const struct nlattr *family = attr_get(&reply->root, REPLY_MESSAGE);
	const struct nlattr *all = attr_get(family, CTRL_ATTR_OPS), *one;

	schema->family = attr_number(family, CTRL_ATTR_FAMILY_ID);
	while ((one = attr_find(all, schema->command_count + 1, 0))) {
		if (schema->command_count == SCHEMA_MAX_COMMANDS)
			die("the protocol has outgrown the limits in schema.h");
		schema->commands[schema->command_count++] = (struct schema_command){
			.id = attr_number(one, CTRL_ATTR_OP_ID),
			.dumps = attr_number(one, CTRL_ATTR_OP_FLAGS) & GENL_CMD_CAP_DUMP,
		};
	}
}

static void take_command(struct schema *schema, const struct nlattr *description)
{
	int id;
	const struct nlattr *nest = only_nest(description, SCHEMA_MAX_COMMANDS, &id);

	for (int i = 0; i < schema->command_count; i++) {
		struct schema_command *command = &schema->commands[i];
		int use = command->dumps ? CTRL_ATTR_POLICY_DUMP : CTRL_ATTR_POLICY_DO;

		if (command->id == id && attr_find(nest, use, 0))
			command->policy = &schema->policies[attr_number(nest, use)];
	}
}

static void take_attribute(struct schema *schema, const struct nlattr *description)
{
	int policy, type;
	const struct nlattr *nest = only_nest(description, SCHEMA_MAX_POLICIES, &policy);

	nest = only_nest(nest, SCHEMA_MAX_ATTRIBUTES, &type);
	schema->policies[policy].attributes[type] = (struct schema_attribute){
		.kind = attr_number(nest, NL_POLICY_TYPE_ATTR_TYPE),
		.most = number_or_zero(nest, NL_POLICY_TYPE_ATTR_MAX_VALUE_U),
		.policy = number_or_zero(nest, NL_POLICY_TYPE_ATTR_POLICY_IDX),
	};
}

static bool takes_nothing(const struct schema_policy *policy)
{
	for (int type = 0; policy && type < SCHEMA_MAX_ATTRIBUTES; type++)
		if (policy->attributes[type].kind != NL_ATTR_TYPE_INVALID)
			return false;
	return true;
}

void schema_read(struct schema *schema)
{
	const struct nlattr *message, *description;
	const struct reply *reply;

	memset(schema, 0, sizeof(*schema));
	read_commands(schema);
	reply = ask(CTRL_CMD_GETPOLICY, NLM_F_DUMP);
	for (int i = 0; (message = attr_find(&reply->root, REPLY_MESSAGE, i)); i++) {
		description = attr_find(message, CTRL_ATTR_OP_POLICY, 0);
		if (description)
			take_command(schema, description);
		description = attr_find(message, CTRL_ATTR_POLICY, 0);
		if (description)
			take_attribute(schema, description);
	}
	for (int i = 0; i < schema->command_count; i++)
		if (takes_nothing(schema->commands[i].policy))
			schema->commands[i].policy = NULL;
}
