// SPDX-License-Identifier: GPL-2.0
/*
 * Drives four PostgreSQL backends over the table that cell/postgres-data makes:
 * short range scans and one-row updates, with Zipf popularity. A scan checks the
 * hash of each row that it reads. Options: socket_dir=PATH, and those of windows.h.
 */
#include <err.h>
#include <inttypes.h>
#include <libpq-fe.h>
#include <stdio.h>
#include <stdlib.h>

#include "footprint.h"
#include "options.h"
#include "popularity.h"
#include "windows.h"

enum {
	BACKENDS = 4,
	RANGE_ROWS = 24
};

#define COUNT_SOUND_ROWS "SELECT count(*) FROM items WHERE hashtext(payload) = hash"

static PGconn *backends[BACKENDS];
static uint64_t rows, ranges, random_state = RANDOM_SEED;
static struct zipf zipf;

/* Returns the one number that a query gave, or the rows that a command changed. */
static uint64_t take_number(PGconn *backend, PGresult *result)
{
	ExecStatusType status = PQresultStatus(result);
	uint64_t number;

	if (status != PGRES_TUPLES_OK && status != PGRES_COMMAND_OK)
		errx(1, "%s", PQerrorMessage(backend));
	number = strtoull(PQntuples(result) ? PQgetvalue(result, 0, 0) : PQcmdTuples(result), NULL,
			  10);
	PQclear(result);
	return number;
}

static uint64_t ask(PGconn *backend, const char *sql)
{
	return take_number(backend, PQexec(backend, sql));
}

static PGconn *connect_backend(const char *socket_dir)
{
	PGconn *backend = PQsetdbLogin(socket_dir, "5432", NULL, NULL, "postgres", "bench", NULL);

	if (PQstatus(backend) != CONNECTION_OK)
		errx(1, "%s", PQerrorMessage(backend));
	ask(backend, "PREPARE scan(int8, int8) AS " COUNT_SOUND_ROWS " AND id BETWEEN $1 AND $2");
	ask(backend, "PREPARE bump(int8) AS UPDATE items SET version = version + 1 WHERE id = $1");
	/* A backend's first queries read catalogs from disk, which is not to be measured. */
	ask(backend, "EXECUTE scan(0, 0)");
	ask(backend, "EXECUTE bump(-1)");
	ask(backend, "UPDATE items SET version = version WHERE id = 0");
	return backend;
}

static void send_request(PGconn *backend, uint64_t first_row, bool write)
{
	char first[24], last[24];
	const char *const values[] = { first, last };

	snprintf(first, sizeof(first), "%" PRIu64, first_row);
	snprintf(last, sizeof(last), "%" PRIu64, first_row + RANGE_ROWS - 1);
	if (!PQsendQueryPrepared(backend, write ? "bump" : "scan", write ? 1 : 2, values, NULL,
				 NULL, 0))
		errx(1, "%s", PQerrorMessage(backend));
}

static void receive_reply(PGconn *backend, uint64_t expected_rows)
{
	uint64_t got = take_number(backend, PQgetResult(backend));

	if (got != expected_rows)
		errx(1, "a request found %" PRIu64 " sound rows of %" PRIu64, got, expected_rows);
	PQclear(PQgetResult(backend));
}

static uint64_t operate(const struct windows *windows, uint64_t phase, uint64_t ops)
{
	bool write[BACKENDS];
	uint64_t writes = 0;

	for (uint64_t i = 0; i < ops; i++) {
		uint64_t random = random_next(&random_state);

		write[i] = random_is_write(random, windows->write_percent);
		writes += write[i];
		send_request(backends[i], scatter(zipf_rank(&zipf, random), ranges) * RANGE_ROWS,
			     write[i]);
	}
	for (uint64_t i = 0; i < ops; i++)
		receive_reply(backends[i], write[i] ? 1 : RANGE_ROWS);
	return writes;
}

static void verify_table(uint64_t writes)
{
	uint64_t sound = ask(backends[0], COUNT_SOUND_ROWS);
	uint64_t counted = ask(backends[0], "SELECT sum(version) FROM items");

	if (sound != rows)
		errx(1, "%" PRIu64 " of %" PRIu64 " rows are sound", sound, rows);
	if (counted != writes)
		errx(1, "the table holds %" PRIu64 " of %" PRIu64 " updates", counted, writes);
	puts("intact");
}

int main(int argc, char **argv)
{
	struct windows windows = { .phases = 1, .batch = BACKENDS, .operate = operate };
	const char *socket_dir;
	uint64_t writes;

	options_init(argc, argv);
	socket_dir = options_text("socket_dir", NULL);
	windows_read_options(&windows);
	options_finish();

	for (int i = 0; i < BACKENDS; i++)
		backends[i] = connect_backend(socket_dir);
	rows = ask(backends[0], "SELECT max(id) + 1 FROM items");
	ranges = rows / RANGE_ROWS;
	if (!ranges)
		errx(1, "the table has fewer than %d rows", RANGE_ROWS);
	zipf_init(&zipf, ranges);
	writes = windows_run(&windows);
	footprint_print();
	verify_table(writes);
	return 0;
}
