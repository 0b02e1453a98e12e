// SPDX-License-Identifier: GPL-2.0
/* The generic-netlink family: checks requests and passes them on. See uapi/hotlift_genl.h. */
#include <linux/module.h>
#include <net/genetlink.h>
#include <net/sock.h>

#include "engine/engine.h"
#include "heatmap.h"
#include "hints/request.h"
#include "host/user_limit.h"
#include "netlink.h"
#include "report.h"

static struct genl_family family;

static const struct nla_policy workload_policy[] = {
	[HOTLIFT_WORKLOAD_A_PID] = NLA_POLICY_MIN(NLA_U32, 1),
	[HOTLIFT_WORKLOAD_A_CGROUP] = { .type = NLA_NUL_STRING, .len = HOTLIFT_MAX_CGROUP_LEN },
	[HOTLIFT_WORKLOAD_A_FAST_LIMIT] = { .type = NLA_U64 },
	[HOTLIFT_WORKLOAD_A_FAST_AUTO] = { .type = NLA_FLAG },
	[HOTLIFT_WORKLOAD_A_FAST_MIN] = { .type = NLA_U64 },
	[HOTLIFT_WORKLOAD_A_PRIORITY] = NLA_POLICY_MAX(NLA_U32, HOTLIFT_MAX_PRIORITY),
	[HOTLIFT_WORKLOAD_A_GROUP] = { .type = NLA_NUL_STRING, .len = HOTLIFT_MAX_WORD_LEN },
};

static const struct nla_policy reset_policy[] = {
	[HOTLIFT_WORKLOAD_A_PID] = NLA_POLICY_MIN(NLA_U32, 1),
	[HOTLIFT_WORKLOAD_A_CGROUP] = { .type = NLA_NUL_STRING, .len = HOTLIFT_MAX_CGROUP_LEN },
	[HOTLIFT_WORKLOAD_A_GROUP] = { .type = NLA_NUL_STRING, .len = HOTLIFT_MAX_WORD_LEN },
};

static const struct nla_policy tunable_policy[] = {
	[HOTLIFT_TUNABLE_A_NAME] = { .type = NLA_NUL_STRING, .len = HOTLIFT_MAX_WORD_LEN },
	[HOTLIFT_TUNABLE_A_VALUE] = { .type = NLA_NUL_STRING, .len = HOTLIFT_MAX_WORD_LEN },
};

static const struct nla_policy set_policy[] = {
	[HOTLIFT_SET_A_TUNABLE] = NLA_POLICY_NESTED(tunable_policy),
};

/* Not GENL_ADMIN_PERM: that asks for CAP_NET_ADMIN, which has no business with memory. */
static bool is_privileged(const struct sk_buff *request)
{
	return netlink_capable(request, CAP_SYS_ADMIN);
}

static int require_privilege(const struct sk_buff *request, struct genl_info *info)
{
	if (is_privileged(request))
		return 0;
	GENL_SET_ERR_MSG(info,
			 "this needs root (CAP_SYS_ADMIN); a user may only lower a job's limit");
	return -EPERM;
}

/* A set-uid program can be tricked into writing a request to a socket that its caller reads. */
static int require_intent(const struct sk_buff *request, struct netlink_ext_ack *extack)
{
	const struct netlink_skb_parms *sender = &NETLINK_CB(request);

	if ((sender->flags & NETLINK_SKB_DST) ||
	    uid_eq(sender->sk->sk_socket->file->f_cred->euid, current_euid()))
		return 0;
	NL_SET_ERR_MSG(extack, "another user opened this socket; use sendto() with an address");
	return -EPERM;
}

#define FIRST_ADMITTED ((ktime_t)-1)

/*
 * The requests of a datagram share its buffer, whose time stamp netlink leaves at zero.
 * The first is not timed, so that a task with much to copy does not cost the next its prefetch.
 */
static int require_time_left(struct sk_buff *request, struct netlink_ext_ack *extack)
{
	if (request->tstamp <= 0) {
		request->tstamp = request->tstamp == FIRST_ADMITTED ? ktime_get() : FIRST_ADMITTED;
		return 0;
	}
	if (ktime_ms_delta(ktime_get(), request->tstamp) < HOTLIFT_MAX_DATAGRAM_MS)
		return 0;
	NL_SET_ERR_MSG(extack, "this datagram has taken a second; send the rest in another");
	return -ETIME;
}

/*
 * One datagram can hold thousands of requests. The kernel's loop over them never
 * pauses, and keeps every generic-netlink family from coming or going.
 */
static int admit_lengthy(struct sk_buff *request, struct netlink_ext_ack *extack, bool timed)
{
	int err;

	cond_resched();
	if (fatal_signal_pending(current))
		return -EINTR;
	err = require_intent(request, extack);
	return err || !timed ? err : require_time_left(request, extack);
}

/* Return: 0 or a negative errno. */
typedef int put_reply_fn(struct sk_buff *skb, const void *content);

static int send_reply(struct genl_info *info, size_t size, put_reply_fn *put, const void *content)
{
	struct sk_buff *reply = genlmsg_new(size, GFP_KERNEL);
	void *header;
	int err;

	if (!reply)
		return -ENOMEM;
	header = genlmsg_put_reply(reply, info, &family, 0, info->genlhdr->cmd);
	err = header ? put(reply, content) : -EMSGSIZE;
	if (err) {
		nlmsg_free(reply);
		return err;
	}
	genlmsg_end(reply, header);
	return genlmsg_reply(reply, info);
}

static int put_status(struct sk_buff *skb, const void *unused)
{
	return hl_report_status(skb);
}

static int get_status(struct sk_buff *request, struct genl_info *info)
{
	return send_reply(info, hl_report_status_size(), put_status, NULL);
}

static int put_cells(struct sk_buff *skb, const void *cells)
{
	return hl_report_cells(skb, cells);
}

static int get_heatmap(struct sk_buff *request, struct genl_info *info)
{
	int err = admit_lengthy(request, info->extack, true);
	struct hl_cells *cells;

	if (err)
		return err;
	cells = hl_heatmap_take(info, is_privileged(request));
	if (IS_ERR(cells))
		return PTR_ERR(cells);
	err = send_reply(info, hl_report_cells_size(cells), put_cells, cells);
	kvfree(cells);
	return err;
}

/* Where a dump keeps its state between calls. */
enum {
	DUMP_NEXT,
	DUMP_LISTING
};

/* Return: 0, -EMSGSIZE, or -ENOENT past the last. */
typedef int put_item_fn(struct sk_buff *skb, const struct netlink_callback *dump);

static int dump_items(struct sk_buff *skb, struct netlink_callback *dump, u8 command,
		      put_item_fn *put_item)
{
	for (;; dump->args[DUMP_NEXT]++) {
		void *header = genlmsg_put(skb, NETLINK_CB(dump->skb).portid, dump->nlh->nlmsg_seq,
					   &family, NLM_F_MULTI, command);

		if (!header || put_item(skb, dump)) {
			genlmsg_cancel(skb, header);
			return skb->len;
		}
		genlmsg_end(skb, header);
	}
}

static int put_workload(struct sk_buff *skb, const struct netlink_callback *dump)
{
	const struct hl_listing *listing = (void *)dump->args[DUMP_LISTING];

	if (dump->args[DUMP_NEXT] >= listing->count)
		return -ENOENT;
	return hl_report_workload(skb, &listing->entries[dump->args[DUMP_NEXT]]);
}

static int start_workloads(struct netlink_callback *dump)
{
	int err = admit_lengthy(dump->skb, dump->extack, true);

	if (err)
		return err;
	dump->args[DUMP_LISTING] = (long)hl_listing_take(is_privileged(dump->skb));
	return dump->args[DUMP_LISTING] ? 0 : -ENOMEM;
}

static int dump_workloads(struct sk_buff *skb, struct netlink_callback *dump)
{
	return dump_items(skb, dump, HOTLIFT_CMD_GET_WORKLOADS, put_workload);
}

static int end_workloads(struct netlink_callback *dump)
{
	hl_listing_free((void *)dump->args[DUMP_LISTING]);
	return 0;
}

static int put_tunable(struct sk_buff *skb, const struct netlink_callback *dump)
{
	const struct hl_tunable *tunable = hl_tunable_at(dump->args[DUMP_NEXT]);

	return tunable ? hl_report_tunable(skb, tunable) : -ENOENT;
}

static int dump_tunables(struct sk_buff *skb, struct netlink_callback *dump)
{
	return dump_items(skb, dump, HOTLIFT_CMD_GET_TUNABLES, put_tunable);
}

static int parse_target(struct genl_info *info, struct hl_target *target)
{
	const struct nlattr *pid = info->attrs[HOTLIFT_WORKLOAD_A_PID];
	const struct nlattr *cgroup = info->attrs[HOTLIFT_WORKLOAD_A_CGROUP];

	if (!pid == !cgroup) {
		GENL_SET_ERR_MSG(info, "name either a process or a cgroup");
		return -EINVAL;
	}
	if (cgroup && !*(const char *)nla_data(cgroup)) {
		NL_SET_ERR_MSG_ATTR(info->extack, cgroup, "the cgroup's path is empty");
		return -EINVAL;
	}
	target->pid = pid ? min_t(u32, nla_get_u32(pid), INT_MAX) : 0;
	target->cgroup_path = cgroup ? nla_data(cgroup) : NULL;
	return 0;
}

/* @fits says whether the rest of the request leaves room for a group. */
static int parse_group(struct genl_info *info, struct hl_target *target, bool fits)
{
	const struct nlattr *group = info->attrs[HOTLIFT_WORKLOAD_A_GROUP];

	target->group = group ? nla_data(group) : NULL;
	if (!group || (fits && *target->group))
		return 0;
	NL_SET_ERR_MSG_ATTR(info->extack, group,
			    "a group needs a name; add a process to it, or reset it alone");
	return -EINVAL;
}

static int parse_budget(struct genl_info *info, struct hl_budget_change *change)
{
	const struct nlattr *limit = info->attrs[HOTLIFT_WORKLOAD_A_FAST_LIMIT];
	const struct nlattr *minimum = info->attrs[HOTLIFT_WORKLOAD_A_FAST_MIN];
	const struct nlattr *priority = info->attrs[HOTLIFT_WORKLOAD_A_PRIORITY];
	struct hl_budget *values = &change->values;

	values->sizes_itself = info->attrs[HOTLIFT_WORKLOAD_A_FAST_AUTO];
	if (limit && values->sizes_itself) {
		GENL_SET_ERR_MSG(info, "the fast limit is either a size or auto");
		return -EINVAL;
	}
	change->limit = limit || values->sizes_itself;
	change->min = minimum;
	change->priority = priority;
	values->limit_pages = U64_MAX;
	if (limit && nla_get_u64(limit) != HOTLIFT_NO_LIMIT)
		values->limit_pages = nla_get_u64(limit) / PAGE_SIZE;
	values->min_pages = minimum ? nla_get_u64(minimum) / PAGE_SIZE : 0;
	values->priority = priority ? nla_get_u32(priority) : 0;
	return 0;
}

static bool is_plain_limit(const struct hl_target *target, const struct hl_budget_change *change)
{
	return target->pid && !target->group && change->values.limit_pages != U64_MAX &&
	       !change->min && !change->priority;
}

static int add_for_user(struct sk_buff *request, struct genl_info *info, pid_t pid, u64 limit_pages)
{
	int err = admit_lengthy(request, info->extack, true);

	if (!err)
		err = hl_user_limit_lower(pid, limit_pages, info->extack);
	if (!err)
		hl_engine_notify_user_limit();
	return err;
}

static int add_workload(struct sk_buff *request, struct genl_info *info)
{
	struct hl_budget_change change;
	struct hl_target target;
	int err = parse_target(info, &target) ?: parse_budget(info, &change);

	if (!err)
		err = parse_group(info, &target, target.pid);
	if (!err && is_plain_limit(&target, &change) && !is_privileged(request))
		return add_for_user(request, info, target.pid, change.values.limit_pages);
	if (!err)
		err = require_privilege(request, info);
	if (err)
		return err;
	err = hl_workload_add(&target, &change, info->extack);
	hl_engine_notify_workloads();
	return err;
}

static int remove_workload(struct sk_buff *request, struct genl_info *info)
{
	struct hl_target target = {};
	int err;

	err = require_privilege(request, info) ?: parse_target(info, &target);
	if (err)
		return err;
	err = hl_workload_remove(&target, info->extack);
	hl_engine_notify_workloads();
	return err;
}

static int reset_workload(struct sk_buff *request, struct genl_info *info)
{
	bool alone = !info->attrs[HOTLIFT_WORKLOAD_A_PID] &&
		     !info->attrs[HOTLIFT_WORKLOAD_A_CGROUP];
	struct hl_target target = {};
	int err = require_privilege(request, info) ?: parse_group(info, &target, alone);

	if (!err && !target.group)
		err = parse_target(info, &target);
	if (err)
		return err;
	err = hl_workload_reset(&target, info->extack);
	hl_engine_notify_workloads();
	return err;
}

static int parse_setting(const struct nlattr *nest, struct hl_setting *setting,
			 struct netlink_ext_ack *extack)
{
	struct nlattr *attrs[ARRAY_SIZE(tunable_policy)];
	int err = nla_parse_nested(attrs, ARRAY_SIZE(attrs) - 1, nest, tunable_policy, extack);

	if (err)
		return err;
	if (!attrs[HOTLIFT_TUNABLE_A_NAME] || !attrs[HOTLIFT_TUNABLE_A_VALUE]) {
		NL_SET_ERR_MSG_ATTR(extack, nest, "a setting needs a name and a value");
		return -EINVAL;
	}
	setting->tunable = hl_tunable_find(nla_data(attrs[HOTLIFT_TUNABLE_A_NAME]));
	if (!setting->tunable) {
		NL_SET_ERR_MSG_ATTR(extack, attrs[HOTLIFT_TUNABLE_A_NAME], "no such tunable");
		return -ENOENT;
	}
	err = hl_tunable_parse(setting->tunable, nla_data(attrs[HOTLIFT_TUNABLE_A_VALUE]),
			       &setting->value);
	if (err) {
		extack->_msg = setting->tunable->refusal;
		NL_SET_BAD_ATTR(extack, attrs[HOTLIFT_TUNABLE_A_VALUE]);
	} else if (hl_setting_veto(setting)) {
		extack->_msg = hl_setting_veto(setting);
		err = -EOPNOTSUPP;
	}
	return err;
}

static int set_tunables(struct sk_buff *request, struct genl_info *info)
{
	struct hl_setting *settings;
	const struct nlattr *nest;
	int remaining, count = 0;
	int err = require_privilege(request, info);

	if (err)
		return err;
	settings = kmalloc_array(HOTLIFT_MAX_SETTINGS, sizeof(*settings), GFP_KERNEL);
	if (!settings)
		return -ENOMEM;
	nlmsg_for_each_attr(nest, info->nlhdr, GENL_HDRLEN, remaining) {
		if (count == HOTLIFT_MAX_SETTINGS) {
			GENL_SET_ERR_MSG(info, "at most 64 settings fit in one request");
			err = -E2BIG;
		} else {
			err = parse_setting(nest, &settings[count++], info->extack);
		}
		if (err)
			break;
	}
	if (!err)
		hl_tunables_set(settings, count);
	kfree(settings);
	return err;
}

static int take_hint(struct sk_buff *request, struct genl_info *info)
{
	const struct nlattr *op = info->attrs[HOTLIFT_HINT_A_OP];
	/* An end only undoes work that was admitted, and its task must not stay open. */
	int err = admit_lengthy(request, info->extack, !op || nla_get_u32(op) != HOTLIFT_HINT_END);

	if (err)
		return err;
	/* Only a relay's privilege is asked about, lest a security module log every hint. */
	return hl_hint_request(&family, info,
			       info->attrs[HOTLIFT_HINT_A_PID] && is_privileged(request));
}

static const struct genl_ops operations[] = {
	{
		.cmd = HOTLIFT_CMD_GET_STATUS,
		.doit = get_status,
	},
	{
		.cmd = HOTLIFT_CMD_GET_WORKLOADS,
		.start = start_workloads,
		.dumpit = dump_workloads,
		.done = end_workloads,
	},
	{
		.cmd = HOTLIFT_CMD_ADD_WORKLOAD,
		.doit = add_workload,
		.policy = workload_policy,
		.maxattr = HOTLIFT_WORKLOAD_A_GROUP,
	},
	{
		.cmd = HOTLIFT_CMD_RESET_WORKLOAD,
		.doit = reset_workload,
		.policy = reset_policy,
		.maxattr = HOTLIFT_WORKLOAD_A_GROUP,
	},
	{
		.cmd = HOTLIFT_CMD_REMOVE_WORKLOAD,
		.doit = remove_workload,
		.policy = workload_policy,
		.maxattr = HOTLIFT_WORKLOAD_A_CGROUP,
	},
	{
		.cmd = HOTLIFT_CMD_GET_TUNABLES,
		.dumpit = dump_tunables,
	},
	{
		.cmd = HOTLIFT_CMD_SET_TUNABLES,
		.doit = set_tunables,
		.policy = set_policy,
		.maxattr = HOTLIFT_SET_A_TUNABLE,
	},
	{
		.cmd = HOTLIFT_CMD_HINT,
		.doit = take_hint,
		.policy = hl_hint_policy,
		.maxattr = __HOTLIFT_HINT_A_COUNT - 1,
	},
	{
		.cmd = HOTLIFT_CMD_GET_HEATMAP,
		.doit = get_heatmap,
		.policy = hl_heatmap_policy,
		.maxattr = HOTLIFT_HEATMAP_A_START,
	},
};

static struct genl_family family __ro_after_init = {
	.name = HOTLIFT_GENL_NAME,
	.version = HOTLIFT_GENL_VERSION,
	.module = THIS_MODULE,
	.netnsok = true,
	.parallel_ops = true,
	.ops = operations,
	.n_ops = ARRAY_SIZE(operations),
};

int hl_netlink_init(void)
{
	return genl_register_family(&family);
}

void hl_netlink_uninit(void)
{
	genl_unregister_family(&family);
}
