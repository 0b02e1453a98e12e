// SPDX-License-Identifier: GPL-2.0
/*
 * PRIORITY from "How to Manage High-Bandwidth Memory Automatically" (SPAA'20).
 * Sharing a scarce channel evenly leaves everyone half done for the longest
 * time. A strict order lets one client finish and leave the channel to the rest.
 */
#include "arbiter.h"

void hl_arbiter_request(struct hl_arbiter *arbiter, u32 client)
{
	if (arbiter->clients[client].waiting)
		return;
	arbiter->clients[client].waiting = true;
	arbiter->clients[client].asked = ++arbiter->sequence;
}

static u64 turn_of(const struct hl_arbiter *arbiter, const struct hl_client *client)
{
	return client->grouped ? arbiter->group_sent_back : client->sent_back;
}

static bool goes_before(const struct hl_arbiter *arbiter, const struct hl_client *a,
			const struct hl_client *b)
{
	if (arbiter->mode == HL_ARBITER_FCFS)
		return a->asked < b->asked;
	if (turn_of(arbiter, a) != turn_of(arbiter, b))
		return turn_of(arbiter, a) < turn_of(arbiter, b);
	if (a->sent_back != b->sent_back)
		return a->sent_back < b->sent_back;
	return a->rank < b->rank;
}

static int first_waiting(const struct hl_arbiter *arbiter, u32 *waiting)
{
	const struct hl_client *clients = arbiter->clients;
	int first = -1;
	u32 i;

	*waiting = 0;
	for (i = 0; i < arbiter->client_count; i++) {
		if (!clients[i].waiting)
			continue;
		++*waiting;
		if (first < 0 || goes_before(arbiter, &clients[i], &clients[first]))
			first = i;
	}
	return first;
}

/* Return: the client to serve, which no longer waits, or -1 if none does. */
int hl_arbiter_grant(struct hl_arbiter *arbiter, u64 now)
{
	u32 waiting;
	int first = first_waiting(arbiter, &waiting);

	if (first < 0)
		return first;
	if (waiting > 1 && !arbiter->contended) {
		arbiter->contended = true;
		arbiter->rotated_at = now;
		arbiter->leader = first;
	} else if (waiting > 1 && now - arbiter->rotated_at >= arbiter->rotation_period) {
		arbiter->clients[arbiter->leader].sent_back = ++arbiter->sequence;
		if (arbiter->clients[arbiter->leader].grouped)
			arbiter->group_sent_back = arbiter->sequence;
		arbiter->rotated_at = now;
		first = first_waiting(arbiter, &waiting);
		arbiter->leader = first;
	} else if (goes_before(arbiter, &arbiter->clients[first],
			       &arbiter->clients[arbiter->leader])) {
		arbiter->leader = first;
	}
	arbiter->clients[first].waiting = false;
	return first;
}

/* Everyone has been served, so the next contest starts from the ranks again. */
void hl_arbiter_rest(struct hl_arbiter *arbiter)
{
	u32 i;

	for (i = 0; i < arbiter->client_count; i++)
		arbiter->clients[i].sent_back = 0;
	arbiter->group_sent_back = 0;
	arbiter->contended = false;
}
