// SPDX-License-Identifier: GPL-2.0
/* The metrics of a fake module, as Debian's Prometheus and other clients get them. */
#include "daemon_rig.h"
#include "fake_module.h"
#include "service/exporter.h"
#include "support.h"

#define PROMETHEUS_TOOL(name) "\"$(\"$HOTLIFT_TOP/scripts/fetch-prometheus\")/" name "\" "
#define PROMETHEUS PROMETHEUS_TOOL("prometheus") PROMETHEUS_OPTIONS
#define PROMETHEUS_OPTIONS \
	"--config.file prometheus.yml --storage.tsdb.path data --web.listen-address 127.0.0.1:0"
#define ODD_NAME "a\"b\\c\nd\033\xff"
#define ODD_LABEL "a\\\"b\\\\c\\nd?"

#define EXPECT_SERIES(value, series) EXPECT_EQ(value, (long)scraped(rig_port(), series))

RIG_FIXTURE(metrics)

static void put_figure(struct nl_msg *reply, int group, int figure, uint64_t value)
{
	struct nlattr *nest = nla_nest_start(reply, group);

	nla_put_u64(reply, figure, value);
	nla_nest_end(reply, nest);
}

static void put_pair(struct nl_msg *reply, uint64_t fast_node)
{
	struct nlattr *pair = nla_nest_start(reply, HOTLIFT_STATUS_A_PAIR);

	put_figure(reply, HOTLIFT_PAIR_A_FAST_NODE, HOTLIFT_NODE_A_ID, fast_node);
	put_figure(reply, HOTLIFT_PAIR_A_SLOW_NODE, HOTLIFT_NODE_A_ID, fast_node + 2);
	nla_put_u64(reply, HOTLIFT_PAIR_A_BENEFIT_NS, -3000000000);
	nla_nest_end(reply, pair);
}

static struct nl_msg *put_workload(const char *name, uint64_t fast_bytes)
{
	struct nl_msg *reply = fake_module_reply(HOTLIFT_CMD_GET_WORKLOADS);

	nla_put_string(reply, HOTLIFT_WORKLOAD_A_NAME, name);
	nla_put_u32(reply, HOTLIFT_WORKLOAD_A_PROCESSES, 1);
	nla_put_u64(reply, HOTLIFT_WORKLOAD_A_FAST_BYTES, fast_bytes);
	return reply;
}

static void put_enrolled(int kind, const char *name)
{
	struct nl_msg *reply = put_workload("first", 1);

	nla_put_string(reply, kind, name);
	nla_put_flag(reply, HOTLIFT_WORKLOAD_A_ENROLLED);
	nla_put_u64(reply, HOTLIFT_WORKLOAD_A_PROMOTED_PAGES, 2);
}

static void load_fake_module(void)
{
	struct nl_msg *status = fake_module_reply(HOTLIFT_CMD_GET_STATUS);

	put_pair(status, 0);
	put_pair(status, 1);
	put_figure(status, HOTLIFT_STATUS_A_MOVES, HOTLIFT_MOVES_A_DEMOTED_PAGES, 3);
	put_figure(status, HOTLIFT_STATUS_A_HINTS, HOTLIFT_HINTS_A_BYPASS_BYTES, 77);
	put_figure(status, HOTLIFT_STATUS_A_DRY_RUN, HOTLIFT_DRY_RUN_A_PROMOTE_PAGES, 5);
	put_workload("tiny", 10);
	put_workload("worker", 300);
	put_workload(ODD_NAME, 400);
	put_workload("worker", 200);
	put_workload("small", 20);
	put_enrolled(HOTLIFT_WORKLOAD_A_CGROUP, "/db");
	put_enrolled(HOTLIFT_WORKLOAD_A_GROUP, "batch");
	rig_write("module", "");
}

RIG_TEST(metrics, are_in_base_units)
{
	load_fake_module();
	rig_start("");
	EXPECT_SERIES(1, "module_up");
	EXPECT_SERIES(3 * getpagesize(), "moved_bytes_total{to=\"slow\"}");
	EXPECT_SERIES(-3, "pair_benefit_seconds{pair=\"1\"}");
	EXPECT_SERIES(0, "node_free_bytes{pair=\"1\",node=\"3\",tier=\"slow\"}");
	EXPECT_SERIES(5 * getpagesize(), "dry_run_bytes{to=\"fast\"}");
	EXPECT_SERIES(77, "hint_task_bytes_total{outcome=\"bypass\"}");
	EXPECT_SERIES(2 * getpagesize(),
		      "workload_moved_bytes_total{kind=\"group\",workload=\"batch\",to=\"fast\"}");
	EXPECT_TRUE(strstr(scrape(rig_port()), "bytes{kind=\"cgroup\",workload=\"/db\"} +Inf\n"));
}

#define FAST_BYTES(kind, name) \
	"workload_memory_bytes{kind=\"" kind "\",workload=\"" name "\",tier=\"fast\"}"

RIG_TEST(metrics, name_the_enrolled_and_the_largest_and_sum_up_the_rest)
{
	load_fake_module();
	rig_start("metrics_workloads = 4\n");
	EXPECT_SERIES(1, FAST_BYTES("cgroup", "/db"));
	EXPECT_SERIES(1, FAST_BYTES("group", "batch"));
	EXPECT_SERIES(500, FAST_BYTES("command", "worker"));
	EXPECT_SERIES(400, FAST_BYTES("command", ODD_LABEL "\ufffd"));
	EXPECT_SERIES(30, FAST_BYTES("other", "other"));
	EXPECT_FALSE(strstr(scrape(rig_port()), "small"));
}

RIG_TEST(metrics, say_when_the_module_is_absent)
{
	load_fake_module();
	rig_start("");
	unlink("module");
	EXPECT_SERIES(0, "module_up");
	EXPECT_FALSE(strstr(scrape(rig_port()), "managed_bytes"));
}

RIG_TEST(metrics, satisfy_promtool_and_are_documented)
{
	struct outcome outcome;

	load_fake_module();
	rig_start("");
	rig_write("page", strstr(scrape(rig_port()), "# HELP"));
	outcome = shell(PROMETHEUS_TOOL("promtool") "check metrics <page 2>&1");
	EXPECT_STREQ("", outcome.output);
	EXPECT_EQ(0, outcome.exit_code);
	outcome = shell("sed -n 's/^# TYPE hotlift_\\([^ ]*\\).*/\\1/p' page | while read name; do "
			"grep -qF \"\\`$name\\`\" \"$HOTLIFT_TOP/docs/metrics.md\" || echo $name; "
			"done");
	EXPECT_STREQ("", outcome.output);
}

#define MONITORING "\"$HOTLIFT_TOP\"/etc/monitoring/"

RIG_TEST(metrics, alerts_fire_when_they_should)
{
	struct outcome outcome = shell(PROMETHEUS_TOOL(
		"promtool") "test rules \"$HOTLIFT_TOP\"/selftests/host/data/alerts-test.yml 2>&1");

	EXPECT_EQ(0, outcome.exit_code) TH_LOG("%s", outcome.output);
}

RIG_TEST(metrics, alerts_and_dashboard_ask_only_for_what_is_served)
{
	struct outcome outcome;

	load_fake_module();
	rig_start("");
	rig_write("page", strstr(scrape(rig_port()), "# HELP"));
	outcome = shell("grep -oh 'hotlift_[a-z_]*' " MONITORING "* | while read name; do "
			"grep -q \"^$name[{ ]\" page || echo $name; done");
	EXPECT_STREQ("", outcome.output);
	outcome = shell("sed 's/$__rate_interval/5m/g' " MONITORING "grafana.json | "
			"jq '[.panels[].targets[] | {alert: .expr, expr}]' | "
			"jq '{groups: [{name: \"a\", rules: .}]}' >panels");
	ASSERT_EQ(0, outcome.exit_code);
	EXPECT_CONTAINS(shell(PROMETHEUS_TOOL("promtool") "check rules panels 2>&1").output,
			"SUCCESS: 8 rules");
}

static bool prometheus_finds(const char *query)
{
	const char *listening = strstr(rig_read("prometheus.log"), "\"Listening on\" address=");
	char command[512];
	int port;

	if (!listening || sscanf(listening, "%*[^:]:%d", &port) != 1)
		return false;
	snprintf(command, sizeof(command),
		 PROMETHEUS_TOOL("promtool") "query instant http://127.0.0.1:%d '%s' 2>&1", port,
		 query);
	sleep(1);
	return strstr(shell(command).output, " => ");
}

RIG_TEST(metrics, are_scraped_by_prometheus)
{
	char config[256];
	pid_t server;

	load_fake_module();
	rig_start("");
	snprintf(config, sizeof(config),
		 "scrape_configs: [{job_name: hotlift, scrape_interval: 3s,\n"
		 "  static_configs: [{targets: ['127.0.0.1:%d']}]}]\n",
		 rig_port());
	rig_write("prometheus.yml", config);
	server = fork();
	if (!server)
		_exit(execlp("sh", "sh", "-c", "exec " PROMETHEUS " >prometheus.log 2>&1", NULL));
	EXPECT_TRUE(EVENTUALLY(prometheus_finds("sum(hotlift_workload_memory_bytes) == 932")));
	EXPECT_TRUE(EVENTUALLY(
		prometheus_finds("hotlift_" FAST_BYTES("command", ODD_LABEL "\\ufffd"))));
	kill(server, SIGKILL);
	waitpid(server, NULL, 0);
}

static int status_of(const char *request)
{
	int status;

	return sscanf(http_ask(rig_port(), request), "HTTP/1.1 %d", &status) == 1 ? status : 0;
}

RIG_TEST(metrics, other_requests_are_refused_unread)
{
	static char request[2 * EXPORTER_MAX_REQUEST_BYTES];

	rig_start("");
	EXPECT_EQ(404, status_of("GET / HTTP/1.0\r\n\r\n"));
	EXPECT_EQ(405, status_of("POST /metrics HTTP/1.0\r\nContent-Length: 9999999999\r\n\r\n"));
	snprintf(request, sizeof(request), "GET /metrics HTTP/1.0\r\nPadding: %0*d\r\n\r\n",
		 EXPORTER_MAX_REQUEST_BYTES, 0);
	EXPECT_EQ(431, status_of(request));
}

RIG_TEST(metrics, stalled_clients_make_way_and_are_dropped)
{
	int stalled[3 * EXPORTER_MAX_CONNECTIONS];
	char byte;

	rig_start("");
	for (size_t i = 0; i < ARRAY_SIZE(stalled); i++) {
		stalled[i] = http_connect(rig_port());
		client_send(stalled[i], "GET /met");
	}
	EXPECT_SERIES(0, "module_up");
	/* A client that trickles never times out, so only the newer ones can have ousted it. */
	EXPECT_TRUE(EVENTUALLY(!client_send(stalled[0], "r")));
	EXPECT_EQ(0, read(stalled[ARRAY_SIZE(stalled) - 1], &byte, 1));
}

TEST_HARNESS_MAIN
