// SPDX-License-Identifier: GPL-2.0
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "forge.h"
#include "hotlift_hints.h"

#define ONE_OF(forge, array) ((array)[random_below(forge, COUNT_OF(array))])

#define HEADERS_BYTES NLMSG_LENGTH(GENL_HDRLEN)
#define MAX_RANGES 4
#define MAX_DEPTH 2
#define KERNEL_ADDRESS 0xffffffff81000000

static unsigned int random_below(struct forge *forge, unsigned int limit)
{
	return rand_r(&forge->seed) % limit;
}

static bool one_in(struct forge *forge, unsigned int odds)
{
	return !random_below(forge, odds);
}

static uint64_t extreme_number(struct forge *forge)
{
	const uint64_t extremes[] = { 0,	  INT_MAX,	  INT_MAX + 1ULL, UINT_MAX,
				      1ULL << 32, 1ULL << 47,	  INT64_MAX,	  1ULL << 63,
				      UINT64_MAX, KERNEL_ADDRESS, -PAGE_BYTES };

	return ONE_OF(forge, extremes);
}

static uint64_t any_u32(struct forge *forge, uint64_t most)
{
	const uint64_t ids[] = { forge->sender->pid, forge->other->pid, NOBODY, 0, 1, 2 };

	if (one_in(forge, 8))
		return extreme_number(forge);
	/* A number with a bound is a choice or a rank, and any other may well name someone. */
	if (most < INT_MAX)
		return random_below(forge, most + 2);
	return one_in(forge, 3) ? random_below(forge, 10) : ONE_OF(forge, ids);
}

static uint64_t any_u64(struct forge *forge)
{
	const uint64_t likely[] = { random_below(forge, 4), random_below(forge, 64) * MIB,
				    PAGE_BYTES << random_below(forge, 32),
				    (uintptr_t)forge->sender->buffer.base };

	return one_in(forge, 4) ? extreme_number(forge) : ONE_OF(forge, likely);
}

static const char *any_string(struct forge *forge)
{
	static char longest[HOTLIFT_MAX_CGROUP_LEN + 1];
	static const char *const names[] = { "threshold", "exposure_us", "shadows",
					     "1",	  "100",	 "off" };
	const char *const others[] = { forge->cgroup, "/",    "/..",	"",
				       "-1",	      "%s%n", "\xff\n", longest };

	memset(longest, '/', sizeof(longest) - 1);
	return one_in(forge, 3) ? ONE_OF(forge, others) : ONE_OF(forge, names);
}

static struct hotlift_hint_range any_range(struct forge *forge)
{
	const struct buffer *buffer = &(one_in(forge, 8) ? forge->other : forge->sender)->buffer;
	long half = buffer_bytes(buffer) / 2;
	struct hotlift_hint_range range = {
		.start = (uintptr_t)buffer->base + random_below(forge, half),
		.length = 1 + random_below(forge, half / 4),
		.stride = half / 4,
		.rows = random_below(forge, 4),
		.flags = one_in(forge, 4) ? random_below(forge, HOTLIFT_RANGE_F_ALL + 2) : 0,
	};
	__u64 *fields[] = { &range.start, &range.length, &range.stride };

	if (one_in(forge, 6))
		*ONE_OF(forge, fields) = extreme_number(forge);
	if (one_in(forge, 12))
		range.rows = one_in(forge, 2) ? HOTLIFT_MAX_HINT_ROWS : extreme_number(forge);
	return range;
}

static void put_ranges(struct forge *forge, int type, struct request *request)
{
	struct hotlift_hint_range ranges[MAX_RANGES];
	int count = random_below(forge, MAX_RANGES + 1);

	for (int i = 0; i < count; i++)
		ranges[i] = any_range(forge);
	request_put(request, type, ranges, count * sizeof(*ranges));
}

static void put_some(struct forge *forge, const struct schema_policy *policy, int depth,
		     struct request *request);

static void put_nest(struct forge *forge, int type, int policy, int depth, struct request *request)
{
	uint32_t start = request->header.nlmsg_len;
	struct nlattr *nest = request_put(request, type | NLA_F_NESTED, "", 0);

	if (depth < MAX_DEPTH)
		put_some(forge, &forge->schema->policies[policy], depth + 1, request);
	nest->nla_len = request->header.nlmsg_len - start;
}

static void put_one(struct forge *forge, const struct schema_attribute *attribute, int type,
		    int depth, struct request *request)
{
	switch (attribute->kind) {
	case NL_ATTR_TYPE_INVALID:
		break;
	case NL_ATTR_TYPE_FLAG:
		request_put(request, type, "", 0);
		break;
	case NL_ATTR_TYPE_U32:
		request_put_u32(request, type, any_u32(forge, attribute->most));
		break;
	case NL_ATTR_TYPE_U64:
		request_put_u64(request, type, any_u64(forge));
		break;
	case NL_ATTR_TYPE_STRING:
	case NL_ATTR_TYPE_NUL_STRING:
		request_put_string(request, type, any_string(forge));
		break;
	case NL_ATTR_TYPE_BINARY:
		put_ranges(forge, type, request);
		break;
	case NL_ATTR_TYPE_NESTED:
		put_nest(forge, type, attribute->policy, depth, request);
		break;
	default:
		die("forge.c cannot make an attribute of kind %d yet", attribute->kind);
	}
}

/* Mostly each attribute is there once or not at all, and sometimes twice. */
static void put_some(struct forge *forge, const struct schema_policy *policy, int depth,
		     struct request *request)
{
	for (int type = 0; type < SCHEMA_MAX_ATTRIBUTES; type++) {
		int copies = one_in(forge, 16) ? 2 : !one_in(forge, depth ? 8 : 2);

		while (copies--)
			put_one(forge, &policy->attributes[type], type, depth, request);
	}
}

void forge_request(struct forge *forge, const struct schema_command *command,
		   struct request *request)
{
	/* Padding too must follow from the seed. */
	memset(request, 0, sizeof(*request));
	request_start(request, forge->schema->family, command->id,
		      command->dumps ? NLM_F_DUMP : NLM_F_ACK);
	if (command->policy)
		put_some(forge, command->policy, 0, request);
}

static void append_noise(struct forge *forge, struct request *request)
{
	char noise[32];

	for (size_t i = 0; i < sizeof(noise); i++)
		noise[i] = random_below(forge, 256);
	request_put(request, random_below(forge, SCHEMA_MAX_ATTRIBUTES), noise,
		    random_below(forge, sizeof(noise)));
}

/* Lengths and types are 16 bits wide, so this hits them as well as values. */
static void overwrite_word(struct forge *forge, struct request *request)
{
	const uint16_t words[] = { random_below(forge, 16), random_below(forge, 1 << 16),
				   NLA_F_NESTED | random_below(forge, 16), UINT16_MAX };
	uint16_t word = ONE_OF(forge, words);
	int count;

	if (request->header.nlmsg_len == HEADERS_BYTES)
		append_noise(forge, request);
	count = (request->header.nlmsg_len - HEADERS_BYTES) / sizeof(word);
	memcpy(request->attributes + random_below(forge, count) * sizeof(word), &word,
	       sizeof(word));
}

static void cut_short(struct forge *forge, struct request *request)
{
	uint32_t *length = &request->header.nlmsg_len;

	*length = NLMSG_HDRLEN + random_below(forge, *length - NLMSG_HDRLEN);
}

static void scramble_header(struct forge *forge, struct request *request)
{
	request->header.nlmsg_flags = random_below(forge, 1 << 16) | NLM_F_REQUEST | NLM_F_ACK;
	request->genl.version = random_below(forge, 256);
	if (one_in(forge, 4))
		request->genl.reserved = random_below(forge, 1 << 16);
	if (one_in(forge, 4))
		request->genl.cmd = random_below(forge, 2 * __HOTLIFT_CMD_COUNT);
}

void forge_damage(struct forge *forge, struct request *request)
{
	void (*const ways[])(struct forge *, struct request *) = {
		overwrite_word, overwrite_word, append_noise, cut_short, scramble_header,
	};

	ONE_OF(forge, ways)(forge, request);
}
