// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <stdlib.h>
#include <string.h>

#include "dataset.h"

#define VALUE_WORDS (VALUE_BYTES / sizeof(uint64_t))
#define PIPELINE 16
#define HOT_PERCENT 90
#define WRITE_PERCENT 10

struct operation {
	uint32_t key;
	bool write;
	uint64_t writes; /* to the key, up to and including this operation */
};

static void make_value(uint32_t key, uint64_t writes, uint64_t *words)
{
	words[0] = writes;
	for (size_t i = 1; i < VALUE_WORDS; i++)
		words[i] = (key * VALUE_WORDS + i) * 0x9e3779b97f4a7c15;
}

bool dataset_value_is_right(uint32_t key, uint64_t writes, const void *bytes, size_t length)
{
	uint64_t expected[VALUE_WORDS];

	make_value(key, writes, expected);
	return length == VALUE_BYTES && !memcmp(bytes, expected, VALUE_BYTES);
}

redisReply *dataset_next_reply(struct dataset *dataset)
{
	redisReply *reply;

	if (redisGetReply(dataset->redis, (void **)&reply) != REDIS_OK)
		errx(EXIT_FAILURE, "lost the server: %s", dataset->redis->errstr);
	if (reply->type == REDIS_REPLY_ERROR)
		errx(EXIT_FAILURE, "the server refused a command: %s", reply->str);
	return reply;
}

static bool next_reply_is_right(struct dataset *dataset, uint32_t key, uint64_t writes)
{
	redisReply *reply = dataset_next_reply(dataset);
	bool right = dataset_value_is_right(key, writes, reply->str, reply->len);

	freeReplyObject(reply);
	return right;
}

static uint32_t pipeline_end(const struct dataset *dataset, uint32_t first)
{
	return dataset->keys - first < PIPELINE ? dataset->keys : first + PIPELINE;
}

void dataset_fill(struct dataset *dataset, const char *socket_path, uint32_t keys)
{
	uint64_t value[VALUE_WORDS];

	*dataset = (struct dataset){
		.redis = redisConnectUnix(socket_path),
		.keys = keys,
		.writes = calloc(keys, sizeof(*dataset->writes)),
	};
	if (!dataset->redis || !dataset->writes)
		errx(EXIT_FAILURE, "out of memory");
	if (dataset->redis->err)
		errx(EXIT_FAILURE, "cannot connect to %s: %s", socket_path, dataset->redis->errstr);

	for (uint32_t first = 0; first < keys; first += PIPELINE) {
		for (uint32_t key = first; key < pipeline_end(dataset, first); key++) {
			make_value(key, 0, value);
			redisAppendCommand(dataset->redis, "SET %u %b", key, value, sizeof(value));
		}
		for (uint32_t key = first; key < pipeline_end(dataset, first); key++)
			freeReplyObject(dataset_next_reply(dataset));
	}
}

static struct operation send_operation(struct dataset *dataset)
{
	struct operation operation = {
		.key = random() % dataset->keys,
		.write = random() % 100 < WRITE_PERCENT,
	};

	if (random() % 100 < HOT_PERCENT)
		operation.key -= operation.key % HOT_STRIDE;
	dataset->writes[operation.key] += operation.write;
	operation.writes = dataset->writes[operation.key];
	/* SETRANGE writes in place, so the value keeps its address. */
	if (operation.write)
		redisAppendCommand(dataset->redis, "SETRANGE %u 0 %b", operation.key,
				   &operation.writes, sizeof(operation.writes));
	else
		redisAppendCommand(dataset->redis, "GET %u", operation.key);
	return operation;
}

unsigned int dataset_exercise(struct dataset *dataset)
{
	struct operation sent[PIPELINE];

	for (int i = 0; i < PIPELINE; i++)
		sent[i] = send_operation(dataset);
	for (int i = 0; i < PIPELINE; i++) {
		if (sent[i].write)
			freeReplyObject(dataset_next_reply(dataset));
		else if (!next_reply_is_right(dataset, sent[i].key, sent[i].writes))
			dataset->wrong_replies++;
	}
	return PIPELINE;
}

uint32_t dataset_verify(struct dataset *dataset)
{
	uint32_t intact = 0;

	for (uint32_t first = 0; first < dataset->keys; first += PIPELINE) {
		for (uint32_t key = first; key < pipeline_end(dataset, first); key++)
			redisAppendCommand(dataset->redis, "GET %u", key);
		for (uint32_t key = first; key < pipeline_end(dataset, first); key++)
			intact += next_reply_is_right(dataset, key, dataset->writes[key]);
	}
	return intact;
}
