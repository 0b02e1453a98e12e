// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <microhttpd.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "clock.h"
#include "exporter.h"
#include "log.h"
#include "metrics.h"
#include "presence.h"

#define CONTENT_TYPE "text/plain; version=0.0.4; charset=utf-8"
/* However fast requests come, the module is asked no more often than this. */
#define PAGE_LIFE_MS 500

/* While the server runs, only its thread touches this. */
struct exporter {
	struct MHD_Daemon *server;
	struct hotlift *hl;
	const struct health *health;
	unsigned int workload_limit;
	struct MHD_Response *page;
	int64_t page_expiry_ms;
	struct MHD_Connection *connections[EXPORTER_MAX_CONNECTIONS]; /* the oldest first */
	size_t connection_count;
};

static void write_metrics(const struct exporter *exporter, FILE *out)
{
	struct hotlift_workload **workloads = NULL;
	struct hotlift_status *status = NULL;
	bool up = presence_of_module() && !hotlift_get_status(exporter->hl, &status) &&
		  !hotlift_get_workloads(exporter->hl, &workloads);

	metrics_write_daemon(out, exporter->health, up);
	if (up) {
		metrics_write_status(out, status);
		metrics_write_workloads(out, workloads, exporter->workload_limit);
	}
	hotlift_free_workloads(workloads);
	hotlift_free_status(status);
}

static struct MHD_Response *make_response(char *text, size_t length)
{
	struct MHD_Response *response = report_if_null(MHD_create_response_from_buffer(
		length, report_if_null(text), MHD_RESPMEM_MUST_FREE));

	MHD_add_response_header(response, MHD_HTTP_HEADER_CONTENT_TYPE, CONTENT_TYPE);
	MHD_add_response_header(response, MHD_HTTP_HEADER_ALLOW, "GET, HEAD");
	MHD_add_response_header(response, MHD_HTTP_HEADER_CONNECTION, "close");
	return response;
}

static struct MHD_Response *current_page(struct exporter *exporter)
{
	size_t length;
	char *text;
	FILE *out;

	if (exporter->page && clock_now_ms() < exporter->page_expiry_ms)
		return exporter->page;
	MHD_destroy_response(exporter->page);
	out = report_if_null(open_memstream(&text, &length));
	write_metrics(exporter, out);
	fclose(out);
	exporter->page = make_response(text, length);
	exporter->page_expiry_ms = clock_now_ms() + PAGE_LIFE_MS;
	return exporter->page;
}

static enum MHD_Result refuse(struct MHD_Connection *connection, unsigned int status)
{
	static const char advice[] = "The only request is GET /metrics.\n";
	struct MHD_Response *response = make_response(strdup(advice), strlen(advice));
	enum MHD_Result result = MHD_queue_response(connection, status, response);

	MHD_destroy_response(response);
	return result;
}

/* It answers as soon as the headers are in, so no body is ever read. */
static enum MHD_Result on_request(void *context, struct MHD_Connection *connection,
				  const char *path, const char *method, const char *version,
				  const char *body, size_t *body_bytes, void **request)
{
	(void)version, (void)body, (void)body_bytes, (void)request;
	if (strcmp(method, MHD_HTTP_METHOD_GET) != 0 && strcmp(method, MHD_HTTP_METHOD_HEAD) != 0)
		return refuse(connection, MHD_HTTP_METHOD_NOT_ALLOWED);
	if (strcmp(path, "/metrics") != 0)
		return refuse(connection, MHD_HTTP_NOT_FOUND);
	return MHD_queue_response(connection, MHD_HTTP_OK, current_page(context));
}

static void forget(struct exporter *exporter, const struct MHD_Connection *connection)
{
	size_t kept = 0;

	for (size_t i = 0; i < exporter->connection_count; i++)
		if (exporter->connections[i] != connection)
			exporter->connections[kept++] = exporter->connections[i];
	exporter->connection_count = kept;
}

/* Turning the newest away instead would let slow clients shut Prometheus out. */
static void drop_oldest(struct exporter *exporter)
{
	struct MHD_Connection *oldest = exporter->connections[0];

	shutdown(MHD_get_connection_info(oldest, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd,
		 SHUT_RDWR);
	forget(exporter, oldest);
}

static void on_connection(void *context, struct MHD_Connection *connection, void **unused,
			  enum MHD_ConnectionNotificationCode event)
{
	struct exporter *exporter = context;

	(void)unused;
	if (event == MHD_CONNECTION_NOTIFY_CLOSED) {
		forget(exporter, connection);
		return;
	}
	if (exporter->connection_count == EXPORTER_MAX_CONNECTIONS)
		drop_oldest(exporter);
	exporter->connections[exporter->connection_count++] = connection;
}

/* Returns a socket, or -1. A port of 0 becomes the one that the kernel chose. */
static int listen_on(union address *address)
{
	int fd = socket(address->any.sa_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
	socklen_t size = sizeof(*address);
	int on = 1;

	if (fd >= 0 && !setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on)) &&
	    !bind(fd, &address->any, size) && !listen(fd, SOMAXCONN) &&
	    !getsockname(fd, &address->any, &size))
		return fd;
	if (fd >= 0) {
		int err = errno;

		close(fd);
		errno = err;
	}
	return -1;
}

/* The library's limit is higher than ours, since it also counts those just dropped. */
static struct MHD_Daemon *start_server(struct exporter *exporter, int fd)
{
	struct MHD_OptionItem options[] = {
		{ MHD_OPTION_LISTEN_SOCKET, fd, NULL },
		{ MHD_OPTION_CONNECTION_LIMIT, 2 * EXPORTER_MAX_CONNECTIONS, NULL },
		{ MHD_OPTION_CONNECTION_MEMORY_LIMIT, EXPORTER_MAX_REQUEST_BYTES, NULL },
		{ MHD_OPTION_CONNECTION_TIMEOUT, EXPORTER_TIMEOUT_S, NULL },
		{ MHD_OPTION_NOTIFY_CONNECTION, (intptr_t)on_connection, exporter },
		{ MHD_OPTION_END, 0, NULL },
	};

	return MHD_start_daemon(MHD_USE_POLL_INTERNAL_THREAD, 0, NULL, NULL, on_request, exporter,
				MHD_OPTION_ARRAY, options, MHD_OPTION_END);
}

struct exporter *exporter_start(const union address *address, unsigned int workload_limit,
				const struct health *health)
{
	union address bound = *address;
	int fd = listen_on(&bound);
	struct exporter *exporter;

	if (fd < 0)
		return NULL;
	exporter = report_if_null(calloc(1, sizeof(*exporter)));
	exporter->hl = report_if_null(hotlift_open());
	exporter->health = health;
	exporter->workload_limit = workload_limit;
	exporter->server = start_server(exporter, fd);
	if (!exporter->server) {
		exporter_stop(exporter);
		errno = ENOMEM;
		return NULL;
	}
	log_line("metrics are at http://%s/metrics", address_format(&bound).text);
	return exporter;
}

void exporter_stop(struct exporter *exporter)
{
	if (!exporter)
		return;
	MHD_stop_daemon(exporter->server);
	MHD_destroy_response(exporter->page);
	hotlift_close(exporter->hl);
	free(exporter);
}
