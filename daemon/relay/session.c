// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <poll.h>
#include <unistd.h>

#include "image.h"
#include "service/clock.h"
#include "session.h"
#include "task_table.h"
#include "wire.h"

/* Without it, a flood would keep a CPU busy with refusals. */
#define FLOOD_PAUSE_US 10000

struct session {
	const struct client *client;
	int sender_image;
	int target_image; /* of the process that "pid" named, or -1 */
	bool target_fixed;
	struct task_table tasks;
	struct refusal refusal;
	struct hint_line line;
	struct wire wire;
};

static int check_images(struct session *session)
{
	pid_t gone = 0;

	if (!image_lives(session->sender_image))
		gone = session->client->sender.pid;
	else if (session->target_image >= 0 && !image_lives(session->target_image))
		gone = session->tasks.pid;
	if (!gone)
		return 0;
	return hint_refuse(&session->refusal, -ESRCH,
			   "process %d has ended, or now runs another program", gone);
}

static int choose_target(struct session *session, pid_t pid)
{
	const struct ucred *sender = &session->client->sender;

	if (session->target_fixed)
		return hint_refuse(&session->refusal, -EBUSY, "pid comes once, before any hint");
	if (!image_shares_pids(sender->pid))
		return hint_refuse(&session->refusal, -EPERM,
				   "a sender in another PID namespace can only speak for itself");
	session->target_image = image_open(pid, sender->uid, &session->refusal);
	if (session->target_image < 0)
		return session->target_image;
	session->tasks.pid = pid;
	session->target_fixed = true;
	return 0;
}

static int carry_out(struct session *session)
{
	const struct hint_line *line = &session->line;

	switch (line->verb) {
	case VERB_NONE:
		return 0;
	case VERB_VERSION:
		if (line->number <= HINT_PROTOCOL_VERSION)
			return 0;
		return hint_refuse(&session->refusal, -EPROTONOSUPPORT,
				   "this daemon speaks version %d", HINT_PROTOCOL_VERSION);
	case VERB_PID:
		return choose_target(session, (pid_t)line->number);
	default:
		session->target_fixed = true;
		return task_table_apply(&session->tasks, line, &session->refusal);
	}
}

static bool lets_go(enum hint_verb verb)
{
	return verb == VERB_END || verb == VERB_CANCEL || verb == VERB_UNPIN;
}

static int take_line(struct session *session, char *text)
{
	const struct client *client = session->client;
	int err = hint_line_parse(text, &session->line, &session->refusal);

	if (quota_take_line(client->quota, client->user, clock_now_ms())) {
		usleep(FLOOD_PAUSE_US);
		if (!err && !lets_go(session->line.verb))
			return hint_refuse(&session->refusal, -EAGAIN,
					   "a user may send %d lines a second", QUOTA_LINES_PER_S);
	}
	return err ?: carry_out(session);
}

static bool answer(struct session *session, int err)
{
	struct health *health = session->client->health;

	if (err)
		health->relay_lines_refused++;
	else
		health->relay_lines_taken++;
	return wire_answer(session->client->socket, err, &session->refusal, 0);
}

/* Hints after a refused "pid" were not meant for the sender's own memory. */
static bool lost_target(const struct session *session, int err)
{
	return err && session->line.verb == VERB_PID;
}

static bool step(struct session *session)
{
	char *text = NULL;
	int event = wire_read(&session->wire, &text, &session->refusal);
	int err;

	if (event == WIRE_CLOSED)
		return false;
	err = event < 0 ? event : check_images(session);
	if (err) {
		answer(session, err);
		return false;
	}
	if (event == WIRE_IDLE)
		return true;
	err = take_line(session, text);
	return answer(session, err) && !lost_target(session, err);
}

static bool has_hung_up(int socket)
{
	return poll(&(struct pollfd){ .fd = socket }, 1, 0) > 0;
}

void session_serve(const struct client *client)
{
	const struct timeval patience = { .tv_sec = WIRE_TIMEOUT_S };
	struct session session = {
		.client = client,
		.target_image = -1,
		.tasks = { .pid = client->sender.pid, .uid = client->sender.uid },
		.wire = { .socket = client->socket, .sender = client->sender.pid },
	};

	setsockopt(client->socket, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof(patience));
	session.sender_image = image_open(client->sender.pid, client->sender.uid, &session.refusal);
	if (session.sender_image < 0) {
		answer(&session, session.sender_image);
		return;
	}
	/* One that is gone already may have been followed by another under its number. */
	for (bool open = !has_hung_up(client->socket); open;)
		open = step(&session);
	task_table_clear(&session.tasks);
	if (session.target_image >= 0)
		close(session.target_image);
	close(session.sender_image);
}
