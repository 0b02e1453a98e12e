// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <numaif.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/uio.h>
#include <unistd.h>

#include "hot_pages.h"

/* What DEBUG OBJECT gives the address of. */
struct redis_object {
	uint64_t header;
	char *value;
};

static void read_server(pid_t server, void *address, void *buffer, size_t length)
{
	struct iovec local = { buffer, length }, remote = { address, length };

	if (process_vm_readv(server, &local, 1, &remote, 1, 0) != (ssize_t)length)
		err(EXIT_FAILURE, "cannot read the server's memory");
}

static char *locate_value(struct dataset *dataset, pid_t server, uint32_t key)
{
	struct redis_object object;
	char value[VALUE_BYTES];
	redisReply *reply;
	void *address;

	redisAppendCommand(dataset->redis, "DEBUG OBJECT %u", key);
	reply = dataset_next_reply(dataset);
	if (sscanf(reply->str, "Value at:%p", &address) != 1)
		errx(EXIT_FAILURE, "DEBUG OBJECT gave no address: %s", reply->str);
	freeReplyObject(reply);

	read_server(server, address, &object, sizeof(object));
	read_server(server, object.value, value, sizeof(value));
	if (!dataset_value_is_right(key, dataset->writes[key], value, sizeof(value)))
		errx(EXIT_FAILURE, "value %u is not where the server says", key);
	return object.value;
}

void hot_pages_find(struct hot_pages *pages, struct dataset *dataset, pid_t server)
{
	size_t page_bytes = sysconf(_SC_PAGESIZE);
	size_t most = (dataset->keys / HOT_STRIDE + 1) * (VALUE_BYTES / page_bytes + 2);

	*pages = (struct hot_pages){
		.server = server,
		.addresses = calloc(most, sizeof(*pages->addresses)),
		.nodes = calloc(most, sizeof(*pages->nodes)),
	};
	if (!pages->addresses || !pages->nodes)
		errx(EXIT_FAILURE, "out of memory");
	for (uint32_t key = 0; key < dataset->keys; key += HOT_STRIDE) {
		char *value = locate_value(dataset, server, key);
		char *page = value - (uintptr_t)value % page_bytes;

		for (; page < value + VALUE_BYTES; page += page_bytes)
			pages->addresses[pages->count++] = page;
	}
}

double hot_pages_percent_on(struct hot_pages *pages, int node)
{
	size_t on_node = 0;

	if (move_pages(pages->server, pages->count, pages->addresses, NULL, pages->nodes, 0))
		err(EXIT_FAILURE, "move_pages");
	for (size_t i = 0; i < pages->count; i++)
		on_node += pages->nodes[i] == node;
	return 100.0 * (double)on_node / (double)pages->count;
}
