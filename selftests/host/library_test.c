// SPDX-License-Identifier: GPL-2.0
#include "cgroup.h"
#include "fake_module.h"
#include "support.h"

FIXTURE(library) {
	struct hotlift *hl;
};

FIXTURE_SETUP(library)
{
	self->hl = hotlift_open();
	ASSERT_NE(NULL, self->hl);
}

FIXTURE_TEARDOWN(library)
{
	hotlift_close(self->hl);
}

static void put_node(struct nl_msg *reply, int type, uint64_t id)
{
	struct nlattr *node = nla_nest_start(reply, type);

	nla_put_u64(reply, HOTLIFT_NODE_A_ID, id);
	nla_nest_end(reply, node);
}

TEST_F(library, repeated_nests_become_lists)
{
	struct nl_msg *reply = fake_module_reply(HOTLIFT_CMD_GET_STATUS);
	struct hotlift_status *status;

	for (int socket = 0; socket < 2; socket++) {
		struct nlattr *pair = nla_nest_start(reply, HOTLIFT_STATUS_A_PAIR);

		put_node(reply, HOTLIFT_PAIR_A_FAST_NODE, socket);
		put_node(reply, HOTLIFT_PAIR_A_SLOW_NODE, socket + 2);
		put_node(reply, HOTLIFT_PAIR_A_SLOW_NODE, socket + 4);
		nla_put_s64(reply, HOTLIFT_PAIR_A_BENEFIT_NS, -5);
		nla_nest_end(reply, pair);
	}
	ASSERT_EQ(0, hotlift_get_status(self->hl, &status));
	EXPECT_EQ(1, status->pairs[1]->fast_node->id);
	EXPECT_EQ(5, status->pairs[1]->slow_nodes[1]->id);
	EXPECT_EQ(-5, status->pairs[1]->benefit_ns);
	EXPECT_EQ(NULL, status->pairs[1]->slow_nodes[2]);
	EXPECT_EQ(NULL, status->pairs[2]);
	hotlift_free_status(status);
}

TEST_F(library, a_module_may_send_more_or_less_than_is_known)
{
	struct nl_msg *reply = fake_module_reply(HOTLIFT_CMD_GET_STATUS);
	struct hotlift_status *status;

	nla_put_u8(reply, __HOTLIFT_STATUS_A_COUNT, 1);
	nla_put_flag(reply, HOTLIFT_STATUS_A_PAD);
	nla_put_string(reply, HOTLIFT_STATUS_A_POLICY, "static");
	ASSERT_EQ(0, hotlift_get_status(self->hl, &status));
	EXPECT_STREQ("static", status->policy);
	EXPECT_STREQ("", status->manage);
	EXPECT_EQ(0, status->shadows->held_pages);
	EXPECT_EQ(NULL, status->pairs[0]);
	hotlift_free_status(status);
}

TEST_F(library, a_short_attribute_is_an_error)
{
	struct hotlift_workload **workloads;

	nla_put_u32(fake_module_reply(HOTLIFT_CMD_GET_WORKLOADS), HOTLIFT_WORKLOAD_A_FAST_BYTES, 1);
	EXPECT_EQ(-EBADMSG, hotlift_get_workloads(self->hl, &workloads));
	EXPECT_EQ(NULL, workloads);
	EXPECT_CONTAINS(hotlift_error(self->hl), "malformed");
}

TEST_F(library, an_absent_owner_is_not_root)
{
	struct hotlift_workload **workloads;

	fake_module_reply(HOTLIFT_CMD_GET_WORKLOADS);
	ASSERT_EQ(0, hotlift_get_workloads(self->hl, &workloads));
	EXPECT_EQ(HOTLIFT_NO_UID, workloads[0]->uid);
	EXPECT_EQ(HOTLIFT_UNLIMITED, workloads[0]->fast_limit_bytes);
	hotlift_free_workloads(workloads);
}

TEST_F(library, only_the_given_settings_are_sent)
{
	struct hotlift_budget budget = { HOTLIFT_BUDGET_FAST_MIN, .fast_min_bytes = 7,
					 .priority = 3 };

	ASSERT_EQ(0, hotlift_add_pid(self->hl, 42, &budget));
	EXPECT_EQ(HOTLIFT_CMD_ADD_WORKLOAD, fake_module_last_command());
	EXPECT_EQ(42, nla_get_u32(fake_module_last_attr(HOTLIFT_WORKLOAD_A_PID)));
	EXPECT_EQ(7, nla_get_u64(fake_module_last_attr(HOTLIFT_WORKLOAD_A_FAST_MIN)));
	EXPECT_EQ(NULL, fake_module_last_attr(HOTLIFT_WORKLOAD_A_PRIORITY));
	EXPECT_EQ(NULL, fake_module_last_attr(HOTLIFT_WORKLOAD_A_FAST_LIMIT));
}

TEST_F(library, bad_requests_are_not_sent)
{
	struct hotlift_budget both = { .given = HOTLIFT_BUDGET_FAST_LIMIT |
						HOTLIFT_BUDGET_FAST_AUTO };
	struct hotlift_budget unknown = { .given = 1ULL << 40 };
	char text[HOTLIFT_MAX_CGROUP_LEN + 2] = {};
	const char *word = "on", *long_word = text;

	memset(text, 'x', sizeof(text) - 1);
	EXPECT_EQ(-EINVAL, hotlift_add_pid(self->hl, 0, NULL));
	EXPECT_EQ(-EINVAL, hotlift_add_pid(self->hl, 1, &both));
	EXPECT_EQ(-EOPNOTSUPP, hotlift_add_pid(self->hl, 1, &unknown));
	EXPECT_EQ(-EINVAL, hotlift_remove_cgroup(self->hl, ""));
	EXPECT_EQ(-ENAMETOOLONG, hotlift_add_cgroup(self->hl, text, NULL));
	EXPECT_EQ(-ENOENT, hotlift_set_tunables(self->hl, &long_word, &word, 1));
	EXPECT_EQ(-EINVAL, hotlift_set_tunables(self->hl, &word, &long_word, 1));
	EXPECT_EQ(-E2BIG, hotlift_set_tunables(self->hl, &word, &word, HOTLIFT_MAX_SETTINGS + 1));
	EXPECT_EQ(HOTLIFT_CMD_UNSPEC, fake_module_last_command());
}

TEST(cgroup_paths_lose_the_mount_point)
{
	int table = memfd_create("mounts", 0);
	char mounts[64];

	dprintf(table,
		"tmpfs /run tmpfs rw 0 0\nnone /cg cgroup2 rw 0 0\nnone /cg/v2 cgroup2 rw 0 0\n");
	snprintf(mounts, sizeof(mounts), "/proc/self/fd/%d", table);
	EXPECT_STREQ("/a/b", cgroup_strip_mount("/cg/a/b", mounts));
	EXPECT_STREQ("/a", cgroup_strip_mount("/cg/v2/a", mounts));
	EXPECT_STREQ("/", cgroup_strip_mount("/cg", mounts));
	EXPECT_STREQ("/cgi", cgroup_strip_mount("/cgi", mounts));
	EXPECT_STREQ("/run/a", cgroup_strip_mount("/run/a", mounts));
}

TEST(only_versioned_public_symbols_are_exported)
{
	struct outcome declared = shell(
		"grep -ohE '\\bhotlift_[a-z_]+\\([a-z]' \"$HOTLIFT_TOP\"/lib/hotlift*.h | sed 's/(.//' | sort");
	struct outcome exported = shell(
		"nm -D --defined-only \"${HOTLIFT%/*}\"/libhotlift.so | awk '$2 != \"A\" { print $3 }' | sed 's/@@HOTLIFT_.*//' | sort");

	EXPECT_CONTAINS(declared.output, "hotlift_open\n");
	EXPECT_STREQ(declared.output, exported.output);
}

TEST_HARNESS_MAIN
