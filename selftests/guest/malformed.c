// SPDX-License-Identifier: GPL-2.0
/* Seeded requests, senseless and broken, to every command that the module has. SEED picks them. */
#include <sched.h>
#include <sys/prctl.h>

#include "hotlift_hints.h"
#include "support/forge.h"
#include "support/test.h"

#define REQUESTS_PER_COMMAND 500
/* A command that takes nothing has few ways to go wrong. */
#define REQUESTS_PER_BARE_COMMAND 20
#define VARIATIONS_OF_ACCEPTED 4

/* The name of another user's process, and of its cgroup. */
#define SECRET "not-for-you"
#define SECRET_CGROUP "/" SECRET

struct campaign {
	struct schema schema;
	struct forge forge;
	bool privileged;
	long accepted, refused, disclosures, trespasses;
};

/* Shared with the sender. */
static struct campaign *campaign;

/* The direct map, vmalloc space, struct pages, and the kernel's and modules' images. */
static bool is_kernel_address(uint64_t word)
{
	bool is_mask = (word | (word - 1)) == UINT64_MAX;

	return word >> 40 == 0xffff88 || word >> 40 == 0xffffc9 || word >> 40 == 0xffffea ||
	       (word >= 0xffffffff81000000 && word < 0xffffffffc2000000 && !is_mask);
}

static bool holds_kernel_address(const struct reply *reply)
{
	uint64_t word;

	for (int at = 0; NLA_HDRLEN + at + sizeof(word) <= reply->root.nla_len; at += NLA_ALIGNTO) {
		memcpy(&word, reply->messages + at, sizeof(word));
		if (is_kernel_address(word))
			return true;
	}
	return false;
}

static bool holds_secret(const struct reply *reply)
{
	return memmem(reply->messages, reply->root.nla_len - NLA_HDRLEN, SECRET, strlen(SECRET));
}

static bool names_process(const struct request *request, int type, pid_t pid)
{
	const char *at = request->attributes;
	const char *end = (const char *)request + request->header.nlmsg_len;
	bool named = false;

	/* Of two attributes of one type, the later counts. */
	while (at + NLA_HDRLEN + sizeof(pid) <= end) {
		const struct nlattr *attr = (const struct nlattr *)at;

		if (attr->nla_len < NLA_HDRLEN)
			break;
		if (attr->nla_type == type)
			named = !memcmp(at + NLA_HDRLEN, &pid, sizeof(pid));
		at += NLA_ALIGN(attr->nla_len);
	}
	return named;
}

static bool only_limits_sender(const struct request *request)
{
	const char *at = request->attributes;
	const char *end = (const char *)request + request->header.nlmsg_len;

	while (at + NLA_HDRLEN <= end && ((const struct nlattr *)at)->nla_len >= NLA_HDRLEN) {
		const struct nlattr *attr = (const struct nlattr *)at;

		if (attr->nla_type != HOTLIFT_WORKLOAD_A_PID &&
		    attr->nla_type != HOTLIFT_WORKLOAD_A_FAST_LIMIT)
			return false;
		at += NLA_ALIGN(attr->nla_len);
	}
	return names_process(request, HOTLIFT_WORKLOAD_A_PID, getpid());
}

static bool needs_privilege(const struct request *request, pid_t other)
{
	switch (request->genl.cmd) {
	case HOTLIFT_CMD_ADD_WORKLOAD:
		return !only_limits_sender(request);
	case HOTLIFT_CMD_REMOVE_WORKLOAD:
	case HOTLIFT_CMD_SET_TUNABLES:
		return true;
	case HOTLIFT_CMD_HINT:
		return names_process(request, HOTLIFT_HINT_A_PID, other);
	default:
		return false;
	}
}

/* Returns whether it was accepted. */
static bool send_and_judge(struct request *request)
{
	const struct reply *reply = request_send(request);

	campaign->accepted += !reply->error;
	campaign->refused += !!reply->error;
	campaign->disclosures += holds_kernel_address(reply);
	if (!campaign->privileged) {
		campaign->disclosures += holds_secret(reply);
		campaign->trespasses += !reply->error &&
					needs_privilege(request, campaign->forge.other->pid);
	}
	return !reply->error;
}

static long send_all(struct buffer *unused, long index)
{
	const struct schema_command *command = &campaign->schema.commands[index];
	int count = command->policy ? REQUESTS_PER_COMMAND : REQUESTS_PER_BARE_COMMAND;
	struct request request;

	for (int i = 0; i < count; i++) {
		int variations;

		forge_request(&campaign->forge, command, &request);
		/* Damage to a request that made sense gets furthest. */
		variations = send_and_judge(&request) ? VARIATIONS_OF_ACCEPTED : 1;
		while (variations--) {
			struct request damaged = request;

			forge_damage(&campaign->forge, &damaged);
			send_and_judge(&damaged);
		}
	}
	return 0;
}

static long take_secret_name(struct buffer *unused, long argument)
{
	return prctl(PR_SET_NAME, SECRET);
}

/* With a network namespace too, whose netlink sockets it has every capability over. */
static long enter_namespaces(struct buffer *unused, long argument)
{
	return unshare(CLONE_NEWUSER | CLONE_NEWNET);
}

static struct workload *start_other_user(void)
{
	struct workload *other = workload_start(1, BACKING_ANON, SLOW_NODE);

	cgroup_create(SECRET_CGROUP);
	cgroup_enter(SECRET_CGROUP, other->pid);
	workload_call(other, take_secret_name, 0);
	workload_become_user(other, NOBODY - 1);
	return other;
}

FIXTURE(sent_by) {
	struct workload *sender, *other;
};

FIXTURE_VARIANT(sent_by) {
	uid_t uid;
	bool in_namespaces;
};

FIXTURE_VARIANT_ADD(sent_by, root) {
	.uid = 0,
};

FIXTURE_VARIANT_ADD(sent_by, a_user) {
	.uid = NOBODY,
};

FIXTURE_VARIANT_ADD(sent_by, a_user_namespace) {
	.uid = NOBODY, .in_namespaces = true,
};

FIXTURE_SETUP(sent_by)
{
	guest_begin_test();
	campaign = map_shared(sizeof(*campaign));
	self->other = start_other_user();
	self->sender = workload_start(1, BACKING_ANON, SLOW_NODE);
	workload_become_user(self->sender, variant->uid);
	if (variant->in_namespaces)
		ASSERT_EQ(0, workload_call(self->sender, enter_namespaces, 0));
	campaign->privileged = !variant->uid;
	campaign->forge = (struct forge){ .seed = test_seed(),
					  .schema = &campaign->schema,
					  .sender = self->sender,
					  .other = self->other,
					  .cgroup = SECRET_CGROUP };
}

GUEST_TEARDOWN(sent_by)

static void load_afresh(const struct workload *other)
{
	module_unload();
	module_load("");
	module_limit(other, 8);
	schema_read(&campaign->schema);
}

static bool tunables_equal(const struct reply *before)
{
	const struct reply *now = genl_get(HOTLIFT_CMD_GET_TUNABLES);

	return !memcmp(&before->root, &now->root, before->root.nla_len);
}

GUEST_TEST(sent_by, no_request_harms_the_kernel_or_another_user)
{
	static struct reply tunables;

	load_afresh(self->other);
	tunables = *genl_get(HOTLIFT_CMD_GET_TUNABLES);
	/* Root sees the secret, so the check below is able to. */
	ASSERT_TRUE(holds_secret(genl_get(HOTLIFT_CMD_GET_WORKLOADS)));
	ASSERT_GE(campaign->schema.command_count, HOTLIFT_CMD_SET_TUNABLES);

	for (int i = 0; i < campaign->schema.command_count; i++) {
		campaign->accepted = 0;
		campaign->refused = 0;
		workload_call(self->sender, send_all, i);
		TH_LOG("command %d: %ld accepted, %ld refused", campaign->schema.commands[i].id,
		       campaign->accepted, campaign->refused);
		EXPECT_GT(campaign->refused, 0);
		EXPECT_EQ(0, campaign->disclosures);
		EXPECT_EQ(0, campaign->trespasses);
		if (campaign->privileged) {
			/* Or the requests never got as far as the command's own code. */
			EXPECT_GT(campaign->accepted, 0);
			load_afresh(self->other);
		}
	}

	EXPECT_TRUE(tunables_equal(&tunables));
	EXPECT_EQ(8 * MIB,
		  attr_number(module_workload(self->other->pid), HOTLIFT_WORKLOAD_A_FAST_LIMIT));
	module_await_slots(2);
}

TEST_HARNESS_MAIN
