// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>
#include <sys/stat.h>
#include <unistd.h>

#include "relay.h"
#include "service/log.h"
#include "session.h"
#include "wire.h"

#define SOCKET_MODE 0666
#define STACK_BYTES (1 << 20)
#define SHORTAGE_PAUSE_US 100000

struct connection {
	LIST_ENTRY(connection) link;
	struct relay *relay;
	struct client client;
};

LIST_HEAD(connections, connection);

struct relay {
	const char *path;
	struct health *health;
	int listener;
	pthread_t acceptor;
	atomic_bool stopping;
	struct quota quota;
	pthread_mutex_t lock; /* covers the list, and the closing of its sockets */
	pthread_cond_t departure;
	struct connections connections;
};

static void enlist(struct connection *connection)
{
	struct relay *relay = connection->relay;

	pthread_mutex_lock(&relay->lock);
	LIST_INSERT_HEAD(&relay->connections, connection, link);
	relay->health->relay_connections++;
	pthread_mutex_unlock(&relay->lock);
}

static void dismiss(struct connection *connection)
{
	struct relay *relay = connection->relay;

	quota_leave(&relay->quota, connection->client.user);
	pthread_mutex_lock(&relay->lock);
	LIST_REMOVE(connection, link);
	relay->health->relay_connections--;
	close(connection->client.socket);
	free(connection);
	pthread_cond_signal(&relay->departure);
	pthread_mutex_unlock(&relay->lock);
}

static void *serve(void *argument)
{
	struct connection *connection = argument;

	session_serve(&connection->client);
	dismiss(connection);
	return NULL;
}

static bool start_thread(struct connection *connection)
{
	pthread_attr_t attributes;
	pthread_t thread;
	int err;

	pthread_attr_init(&attributes);
	pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
	pthread_attr_setstacksize(&attributes, STACK_BYTES);
	err = pthread_create(&thread, &attributes, serve, connection);
	pthread_attr_destroy(&attributes);
	return !err;
}

static void turn_away(struct relay *relay, int socket, const struct refusal *refusal)
{
	relay->health->relay_turned_away++;
	wire_answer(socket, -EUSERS, refusal, MSG_DONTWAIT);
}

static void welcome(struct relay *relay, int socket)
{
	struct client client = { .socket = socket,
				 .quota = &relay->quota,
				 .health = relay->health };
	struct refusal refusal = { "the daemon cannot take another connection" };
	socklen_t size = sizeof(client.sender);
	struct connection *connection;

	if (!getsockopt(socket, SOL_SOCKET, SO_PEERCRED, &client.sender, &size))
		client.user = quota_admit(&relay->quota, client.sender.uid, &refusal);
	if (!client.user) {
		turn_away(relay, socket, &refusal);
		close(socket);
		return;
	}
	connection = report_if_null(malloc(sizeof(*connection)));
	*connection = (struct connection){ .relay = relay, .client = client };
	enlist(connection);
	if (!start_thread(connection)) {
		turn_away(relay, socket, &refusal);
		dismiss(connection);
	}
}

static void *accept_clients(void *argument)
{
	struct relay *relay = argument;

	while (!relay->stopping) {
		int socket = accept4(relay->listener, NULL, NULL, SOCK_CLOEXEC);

		if (socket >= 0)
			welcome(relay, socket);
		else if (!relay->stopping)
			usleep(SHORTAGE_PAUSE_US);
	}
	return NULL;
}

/* Connections inherit SO_PASSCRED. */
static bool start_listening(struct relay *relay)
{
	struct sockaddr_un address;
	int on = 1;

	unlink(relay->path);
	relay->listener = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
	if (relay->listener < 0 || !wire_address(relay->path, &address) ||
	    setsockopt(relay->listener, SOL_SOCKET, SO_PASSCRED, &on, sizeof(on)) ||
	    bind(relay->listener, (struct sockaddr *)&address, sizeof(address)) ||
	    chmod(relay->path, SOCKET_MODE) || listen(relay->listener, SOMAXCONN))
		return false;
	errno = pthread_create(&relay->acceptor, NULL, accept_clients, relay);
	return !errno;
}

static void destroy(struct relay *relay)
{
	if (relay->listener >= 0)
		close(relay->listener);
	unlink(relay->path);
	free(relay);
}

struct relay *relay_start(const char *path, struct health *health)
{
	struct relay *relay = report_if_null(calloc(1, sizeof(*relay)));

	relay->path = path;
	relay->health = health;
	pthread_mutex_init(&relay->quota.lock, NULL);
	pthread_mutex_init(&relay->lock, NULL);
	pthread_cond_init(&relay->departure, NULL);
	if (start_listening(relay)) {
		log_line("taking hints on %s", path);
		return relay;
	}
	log_line("cannot take hints on %s: %s", path, strerror(errno));
	destroy(relay);
	return NULL;
}

void relay_stop(struct relay *relay)
{
	const struct connection *connection;

	if (!relay)
		return;
	relay->stopping = true;
	shutdown(relay->listener, SHUT_RDWR);
	pthread_join(relay->acceptor, NULL);

	pthread_mutex_lock(&relay->lock);
	LIST_FOREACH(connection, &relay->connections, link)
		shutdown(connection->client.socket, SHUT_RDWR);
	while (!LIST_EMPTY(&relay->connections))
		pthread_cond_wait(&relay->departure, &relay->lock);
	pthread_mutex_unlock(&relay->lock);
	destroy(relay);
}
