// SPDX-License-Identifier: GPL-2.0
/*
 * Fills a Redis server with 4,000-byte values, then reads them and updates one
 * field in place, with Zipf popularity. Every byte of every reply is checked.
 * Options: socket=PATH mib=N, and those of windows.h.
 */
#include <err.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "footprint.h"
#include "options.h"
#include "popularity.h"
#include "windows.h"

enum {
	BODY_WORDS = 499,
	KEYS_PER_MIB = 256,
	PIPELINE = 16,
	STREAM_BYTES = 1 << 17
};

struct value {
	uint64_t version;
	uint64_t body[BODY_WORDS];
};

struct request {
	uint64_t key;
	uint64_t version;
	bool write;
};

static FILE *to_server, *from_server;
static uint64_t keys, random_state = RANDOM_SEED;
static uint32_t *versions;
static struct zipf zipf;

static FILE *open_stream(int fd, const char *mode, char *buffer)
{
	FILE *stream = fdopen(fd, mode);

	if (!stream || setvbuf(stream, buffer, _IOFBF, STREAM_BYTES))
		err(1, "buffering the connection");
	return stream;
}

static void connect_to_server(const char *path)
{
	static char send_buffer[STREAM_BYTES], receive_buffer[STREAM_BYTES];
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	int fd = socket(AF_UNIX, SOCK_STREAM, 0);

	if (strlen(path) >= sizeof(address.sun_path))
		errx(2, "socket=%s: the path is too long", path);
	memcpy(address.sun_path, path, strlen(path));
	if (fd < 0 || connect(fd, (struct sockaddr *)&address, sizeof(address)))
		err(1, "connecting to %s", path);
	to_server = open_stream(fd, "w", send_buffer);
	from_server = open_stream(dup(fd), "r", receive_buffer);
}

static void make_value(struct value *value, uint64_t key, uint64_t version)
{
	uint64_t word = (key + 1) * RANDOM_SEED;

	value->version = version;
	for (int i = 0; i < BODY_WORDS; i++)
		value->body[i] = word + i;
}

static void send_command(int words, const char *name, uint64_t key)
{
	fprintf(to_server, "*%d\r\n$%zu\r\n%s\r\n$10\r\n%010" PRIu64 "\r\n", words, strlen(name),
		name, key);
}

static void send_word(const void *bytes, size_t length)
{
	fprintf(to_server, "$%zu\r\n", length);
	fwrite(bytes, 1, length, to_server);
	fputs("\r\n", to_server);
}

static void flush_commands(void)
{
	if (fflush(to_server))
		err(1, "writing to the server");
}

/* Returns the number that follows the reply's type. */
static long receive_header(char type)
{
	char line[256];

	if (!fgets(line, sizeof(line), from_server))
		errx(1, "the server closed the connection");
	if (line[0] != type)
		errx(1, "unexpected reply: %s", line);
	return strtol(line + 1, NULL, 10);
}

static void receive_value(uint64_t key, uint64_t version)
{
	struct value got, expected;
	char line_end[2];

	if (receive_header('$') != sizeof(got) || fread(&got, sizeof(got), 1, from_server) != 1 ||
	    fread(line_end, sizeof(line_end), 1, from_server) != 1)
		errx(1, "key %" PRIu64 " is missing or has the wrong length", key);
	make_value(&expected, key, version);
	if (memcmp(&got, &expected, sizeof(got)))
		errx(1, "key %" PRIu64 " is corrupt", key);
}

static void send_request(struct request *request)
{
	if (request->write) {
		request->version = ++versions[request->key];
		send_command(4, "SETRANGE", request->key);
		send_word("0", 1);
		send_word(&request->version, sizeof(request->version));
	} else {
		request->version = versions[request->key];
		send_command(2, "GET", request->key);
	}
}

static void exchange(struct request *requests, uint64_t count)
{
	for (uint64_t i = 0; i < count; i++)
		send_request(&requests[i]);
	flush_commands();
	for (uint64_t i = 0; i < count; i++) {
		if (requests[i].write)
			receive_header(':');
		else
			receive_value(requests[i].key, requests[i].version);
	}
}

static uint64_t operate(const struct windows *windows, uint64_t phase, uint64_t ops)
{
	struct request requests[PIPELINE];
	uint64_t writes = 0;

	for (uint64_t i = 0; i < ops; i++) {
		uint64_t random = random_next(&random_state);

		requests[i].key = scatter(zipf_rank(&zipf, random), keys);
		requests[i].write = random_is_write(random, windows->write_percent);
		writes += requests[i].write;
	}
	exchange(requests, ops);
	return writes;
}

static void fill_server(void)
{
	struct value value;

	for (uint64_t first = 0; first < keys; first += PIPELINE) {
		for (uint64_t key = first; key < first + PIPELINE; key++) {
			make_value(&value, key, 0);
			send_command(3, "SET", key);
			send_word(&value, sizeof(value));
		}
		flush_commands();
		for (int i = 0; i < PIPELINE; i++)
			receive_header('+');
	}
}

static void verify_server(void)
{
	struct request requests[PIPELINE];

	for (uint64_t first = 0; first < keys; first += PIPELINE) {
		for (int i = 0; i < PIPELINE; i++)
			requests[i] = (struct request){ .key = first + i };
		exchange(requests, PIPELINE);
	}
	puts("intact");
}

int main(int argc, char **argv)
{
	struct windows windows = { .phases = 1, .batch = PIPELINE, .operate = operate };
	const char *path;

	options_init(argc, argv);
	path = options_text("socket", NULL);
	keys = options_number("mib", NULL, 1, UINT32_MAX / KEYS_PER_MIB) * KEYS_PER_MIB;
	windows_read_options(&windows);
	options_finish();

	versions = calloc(keys, sizeof(*versions));
	if (!versions)
		err(1, "versions of %" PRIu64 " keys", keys);
	zipf_init(&zipf, keys);
	connect_to_server(path);
	fill_server();
	windows_run(&windows);
	footprint_print();
	verify_server();
	return 0;
}
