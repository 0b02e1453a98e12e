// SPDX-License-Identifier: GPL-2.0
#include <linux/minmax.h>

#include "policy/arbiter.h"
#include "support.h"

#define CLIENTS 4
#define PERIOD 10

FIXTURE(channel) {
	struct hl_arbiter arbiter;
	struct hl_client clients[CLIENTS];
	u64 now;
	char served[128];
};

/* By rank the order is 2, 0, 3, 1. */
FIXTURE_SETUP(channel)
{
	static const u32 ranks[CLIENTS] = { 20, 40, 10, 30 };

	for (int i = 0; i < CLIENTS; i++)
		self->clients[i].rank = ranks[i];
	self->arbiter = (struct hl_arbiter){ .mode = HL_ARBITER_PRIORITY,
					     .rotation_period = PERIOD,
					     .clients = self->clients,
					     .client_count = CLIENTS };
	self->now = 1000;
}

FIXTURE_TEARDOWN(channel)
{
}

static void ask(FIXTURE_DATA(channel) * self, const char *clients)
{
	for (; *clients; clients++)
		hl_arbiter_request(&self->arbiter, *clients - '0');
}

/* Return: who was served in each step, or '-'. The @greedy ask before every step. */
static const char *serve(FIXTURE_DATA(channel) * self, int steps, const char *greedy)
{
	for (int i = 0; i < steps; i++) {
		int client;

		ask(self, greedy);
		client = hl_arbiter_grant(&self->arbiter, self->now++);
		self->served[i] = client < 0 ? '-' : '0' + client;
	}
	self->served[steps] = '\0';
	return self->served;
}

TEST_F(channel, a_group_has_one_turn_and_rotates_within_it)
{
	self->arbiter.rotation_period = 1;
	self->clients[0].grouped = true;
	self->clients[1].grouped = true;
	self->clients[3].grouped = true;
	EXPECT_STREQ("20232120", serve(self, 8, "0123"));
}

TEST_F(channel, priority_serves_each_request_once_by_rank)
{
	ask(self, "01123");
	EXPECT_STREQ("2031-", serve(self, 5, ""));
}

TEST_F(channel, fcfs_serves_by_first_asking)
{
	self->arbiter.mode = HL_ARBITER_FCFS;
	ask(self, "13021");
	EXPECT_STREQ("1302-", serve(self, 5, ""));
}

TEST_F(channel, fcfs_makes_the_greedy_take_turns)
{
	self->arbiter.mode = HL_ARBITER_FCFS;
	EXPECT_STREQ("012301230123", serve(self, 12, "0123"));
}

TEST_F(channel, the_lead_rotates_by_rank_each_period)
{
	EXPECT_STREQ("2222222222", serve(self, PERIOD, "0123"));
	EXPECT_STREQ("0000000000", serve(self, PERIOD, "0123"));
	EXPECT_STREQ("3333333333", serve(self, PERIOD, "0123"));
	EXPECT_STREQ("1111111111", serve(self, PERIOD, "0123"));
	EXPECT_STREQ("2222222222", serve(self, PERIOD, "0123"));
}

TEST_F(channel, time_alone_on_the_channel_is_not_counted)
{
	serve(self, 5 * PERIOD + 3, "2");
	EXPECT_STREQ("22222222221", serve(self, PERIOD + 1, "12"));
}

TEST_F(channel, a_rest_restores_the_ranks)
{
	EXPECT_STREQ("222222222211", serve(self, PERIOD + 2, "12"));
	EXPECT_STREQ("2-", serve(self, 2, ""));
	hl_arbiter_rest(&self->arbiter);
	EXPECT_STREQ("22222222221", serve(self, PERIOD + 1, "12"));
}

/* As in the module, a client with work left asks again as soon as it is served. */
TEST_F(channel, a_busy_client_waits_one_period_for_each_of_the_others)
{
	u64 longest = 0;

	srand48(1);
	for (int contest = 0; contest < 200; contest++) {
		u64 waited[CLIENTS] = {};
		bool busy[CLIENTS] = {};

		for (int step = 0; step < 20 * PERIOD; step++) {
			for (int i = 0; i < CLIENTS; i++) {
				busy[i] |= chance(0.03);
				if (busy[i])
					hl_arbiter_request(&self->arbiter, i);
			}
			serve(self, 1, "");
			for (int i = 0; i < CLIENTS; i++) {
				waited[i] = self->clients[i].waiting ? waited[i] + 1 : 0;
				longest = max(longest, waited[i]);
			}
		}
		serve(self, CLIENTS, "");
		hl_arbiter_rest(&self->arbiter);
	}
	EXPECT_EQ((CLIENTS - 1) * PERIOD, longest);
}

TEST_F(channel, a_rotation_sends_back_the_leader_even_while_it_is_not_asking)
{
	serve(self, PERIOD, "0123");
	EXPECT_STREQ("00", serve(self, 2, "013"));
	EXPECT_STREQ("00", serve(self, 2, "0123"));
}

TEST_HARNESS_MAIN
