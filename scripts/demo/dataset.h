/* SPDX-License-Identifier: GPL-2.0 */
/* Values in a Redis server whose every byte can be recomputed from their key. */
#ifndef DEMO_DATASET_H
#define DEMO_DATASET_H

#include <hiredis/hiredis.h>
#include <stdbool.h>
#include <stdint.h>

/* With its header, just under three pages. */
#define VALUE_BYTES 12000
/* Every tenth key is hot, which scatters the hot values through the heap. */
#define HOT_STRIDE 10

struct dataset {
	redisContext *redis;
	uint32_t keys;
	uint64_t *writes; /* by key; the count is also the value's first word */
	uint64_t wrong_replies;
};

/* All of these exit if the server fails. */
void dataset_fill(struct dataset *dataset, const char *socket_path, uint32_t keys);

/* Sends one pipeline of skewed reads and writes, and returns how many. */
unsigned int dataset_exercise(struct dataset *dataset);

/* Reads every value back, and returns how many are intact. */
uint32_t dataset_verify(struct dataset *dataset);

bool dataset_value_is_right(uint32_t key, uint64_t writes, const void *bytes, size_t length);

/* The reply to the oldest command in the pipeline. The caller frees it. */
redisReply *dataset_next_reply(struct dataset *dataset);

#endif /* DEMO_DATASET_H */
