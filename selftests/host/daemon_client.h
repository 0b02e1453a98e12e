/* SPDX-License-Identifier: GPL-2.0 */
/* Clients of the daemon's two sockets, for host and guest tests. */
#ifndef DAEMON_CLIENT_H
#define DAEMON_CLIENT_H

#include <netinet/in.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#define CLIENT_PATIENCE_S 90

static inline int client_connect(const void *address, socklen_t size)
{
	int fd = socket(((const struct sockaddr *)address)->sa_family, SOCK_STREAM, 0);
	struct timeval patience = { .tv_sec = CLIENT_PATIENCE_S };

	setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof(patience));
	if (!connect(fd, address, size))
		return fd;
	close(fd);
	return -1;
}

static inline bool client_send(int fd, const char *text)
{
	return send(fd, text, strlen(text), MSG_NOSIGNAL) == (ssize_t)strlen(text);
}

static inline int relay_connect(const char *folder)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };

	snprintf(address.sun_path, sizeof(address.sun_path), "%s/hints.sock", folder);
	return client_connect(&address, sizeof(address));
}

/* The next line, which lasts until the next call; "" once the daemon has hung up. */
static inline const char *relay_answer(int fd)
{
	static char answer[1024];
	size_t used = 0;

	while (used < sizeof(answer) - 1 && read(fd, answer + used, 1) == 1 && answer[used] != '\n')
		used++;
	answer[used] = '\0';
	return answer;
}

__attribute__((format(printf, 2, 3))) static inline const char *relay_ask(int fd,
									  const char *format, ...)
{
	va_list args;
	char *line;

	va_start(args, format);
	if (vasprintf(&line, format, args) < 0)
		abort();
	va_end(args);
	client_send(fd, line);
	client_send(fd, "\n");
	free(line);
	return relay_answer(fd);
}

static inline int http_connect(int port)
{
	struct sockaddr_in address = {
		.sin_family = AF_INET,
		.sin_port = htons(port),
		.sin_addr.s_addr = htonl(INADDR_LOOPBACK),
	};

	return client_connect(&address, sizeof(address));
}

/* All that comes until the server hangs up. It lasts until the next call. */
static inline const char *http_response(int fd)
{
	static char response[1 << 18];
	size_t used = 0;
	ssize_t got;

	while ((got = read(fd, response + used, sizeof(response) - 1 - used)) > 0)
		used += got;
	response[used] = '\0';
	close(fd);
	return response;
}

static inline const char *http_ask(int port, const char *request)
{
	int fd = http_connect(port);

	client_send(fd, request);
	return http_response(fd);
}

static inline const char *scrape(int port)
{
	return http_ask(port, "GET /metrics HTTP/1.0\r\n\r\n");
}

/* The value of a series, such as a{b="c"}, or -1. */
static inline double scraped(int port, const char *series)
{
	const char *line;
	char start[256];

	snprintf(start, sizeof(start), "\nhotlift_%s ", series);
	line = strstr(scrape(port), start);
	return line ? strtod(line + strlen(start), NULL) : -1;
}

#endif /* DAEMON_CLIENT_H */
