// SPDX-License-Identifier: GPL-2.0
/* hotlift doctor on made-up hosts: a folder of files that start as those of a healthy one. */
#include <sys/stat.h>

#include "commands.h"
#include "doctor/exam.h"
#include "hotlift_version.h"

#define NODE "sys/devices/system/node/node"
#define RELEASE "6.12.1-amd64"
#define SECURE_BOOT "sys/firmware/efi/efivars/SecureBoot-8be4df61-93ca-11d2-aa0d-00e098032b8c"
#define LOCKDOWN "sys/kernel/security/lockdown"
#define GIB_KB "1048576 kB\n"

static void put_bytes(const char *path, const char *bytes, size_t length)
{
	FILE *file;

	for (const char *slash = path; (slash = strchr(slash, '/')); slash++)
		mkdir(strndupa(path, slash - path), 0700);
	file = fopen(path, "w");
	if (!file || fwrite(bytes, 1, length, file) != length || fclose(file))
		abort();
}

/* Takes a literal, which may hold NUL. */
#define PUT(path, text) put_bytes(path, text "\n", sizeof(text))

#define PUT_NODE(id, cpus, kib)                                                  \
	do {                                                                     \
		PUT(NODE #id "/cpulist", cpus);                                  \
		PUT(NODE #id "/meminfo", "Node " #id " MemTotal:  " #kib " kB"); \
	} while (0)

#define PUT_FIGURES(id, ns, mbps)                                          \
	do {                                                               \
		PUT(NODE #id "/access1/initiators/read_latency", #ns);     \
		PUT(NODE #id "/access1/initiators/read_bandwidth", #mbps); \
	} while (0)

/* What the module says, if it is loaded. */
static struct hotlift_status *status;

static void load_module(const char *source, int fast, int slow)
{
	struct nl_msg *reply = fake_module_reply(HOTLIFT_CMD_GET_STATUS);
	struct nlattr *pair = nla_nest_start(reply, HOTLIFT_STATUS_A_PAIR);
	struct hotlift *hl = hotlift_open();

	PUT_NEST(
		reply,
		HOTLIFT_PAIR_A_FAST_NODE, [HOTLIFT_NODE_A_ID] = fast, [HOTLIFT_NODE_A_READ_NS] = 1);
	PUT_NEST(
		reply,
		HOTLIFT_PAIR_A_SLOW_NODE, [HOTLIFT_NODE_A_ID] = slow, [HOTLIFT_NODE_A_READ_NS] = 1);
	nla_put_string(reply, HOTLIFT_PAIR_A_SOURCE, source);
	nla_nest_end(reply, pair);
	nla_put_string(reply, HOTLIFT_STATUS_A_VERSION, HOTLIFT_VERSION);
	hotlift_get_status(hl, &status);
	hotlift_close(hl);
}

static void examine(void (*print)(const struct exam *exam))
{
	struct exam exam = { .status = status };

	exam_run(&exam);
	CAPTURE(print(&exam));
	exam_free(&exam);
}

/* The first finding of @check, as JSON. */
static const char *finding(const char *check)
{
	char path[32], start[32];

	examine(exam_print_json);
	snprintf(start, sizeof(start), "{\"check\":\"%s\"", check);
	for (int i = 0;; i++) {
		const char *object;

		snprintf(path, sizeof(path), "/findings/%d", i);
		object = json_at(path);
		if (strstr(object, start) || !strcmp(object, "absent"))
			return object;
	}
}

/* Whatever is not ok comes with advice, and fits the terminal. */
#define EXPECT_FINDING(check, verdict, part)                                            \
	do {                                                                            \
		const char *found = finding(check);                                     \
		EXPECT_CONTAINS(found, "\"verdict\":\"" #verdict "\"");                 \
		EXPECT_CONTAINS(found, part);                                           \
		EXPECT_EQ(!strcmp(#verdict, "ok"), !!strstr(found, "\"advice\":null")); \
		examine(exam_print_text);                                               \
		EXPECT_GE(80, widest_line());                                           \
	} while (0)

FIXTURE(host) {
	char remove[64];
};

FIXTURE_SETUP(host)
{
	char root[] = "/tmp/hotlift-doctor.XXXXXX";

	ASSERT_TRUE(mkdtemp(root) && !chdir(root));
	snprintf(self->remove, sizeof(self->remove), "cd / && rm -r %s", root);
	PUT("proc/sys/kernel/osrelease", RELEASE);
	PUT("sys/kernel/btf/vmlinux", "");
	PUT(LOCKDOWN, "[none] integrity confidentiality");
	PUT_NODE(0, "0-3,8", 4194304);
	PUT_NODE(1, "", 16777216);
	PUT_FIGURES(0, 90, 100000);
	PUT_FIGURES(1, 300, 25000);
}

FIXTURE_TEARDOWN(host)
{
	EXPECT_EQ(0, system(self->remove));
}

TEST_F(host, a_healthy_one_gets_no_complaint)
{
	load_module("firmware", 0, 1);
	examine(exam_print_text);
	EXPECT_CONTAINS(output, "   0 fast      5   4.0G    90 ns  100000 MB/s            -\n");
	EXPECT_CONTAINS(output, "Problems: 0. Warnings: 0.");
	examine(exam_print_json);
	EXPECT_STREQ("true", json_at("/loaded"));
	EXPECT_STREQ("\"firmware\"", json_at("/source"));
	EXPECT_STREQ(
		"{\"id\":1,\"tier\":\"slow\",\"cpu_count\":0,\"total_bytes\":17179869184,"
		"\"read_ns\":300,\"write_ns\":0,\"bandwidth_mbps\":25000,\"kernel_tier\":null}",
		json_at("/nodes/1"));
}

TEST_F(host, tiers_come_from_firmware_or_the_kernel_or_are_asked_for)
{
	EXPECT_FINDING("tiers", ok, "Node 0 is fast and node 1 slow, by firmware");
	PUT_NODE(10, "", 1048576);
	PUT_FIGURES(10, 110, 400000);
	EXPECT_FINDING("tiers", ok, "Node 10 is fast and node 0,1 slow");

	PUT_FIGURES(1, 0, 0);
	PUT_FIGURES(10, 0, 0);
	EXPECT_FINDING("tiers", problem, "modprobe hotlift slow_nodes=1,10");
	PUT("sys/devices/virtual/memory_tiering/memory_tier4/nodelist", "0,10");
	PUT("sys/devices/virtual/memory_tiering/memory_tier22/nodelist", "1");
	EXPECT_FINDING("tiers", ok, "Node 0 is fast and node 1 slow, by the kernel");
}

TEST_F(host, a_second_socket_is_no_tier)
{
	PUT_NODE(1, "4-7", 4194304);
	EXPECT_FINDING("tiers", problem, "modprobe hotlift dry_run=on");
	PUT_NODE(2, "", 16777216);
	PUT_FIGURES(2, 900, 25000);
	PUT(NODE "2/distance", "34 24 10");
	EXPECT_FINDING("tiers", ok, "Node 1 is fast and node 2 slow");
}

TEST_F(host, parameters_that_contradict_firmware)
{
	load_module("parameters", 1, 0);
	EXPECT_FINDING("tiers", warning, "node 0,1 in the opposite tier");
}

TEST_F(host, a_node_that_came_after_the_module)
{
	load_module("firmware", 0, 1);
	PUT_NODE(2, "", 16777216);
	PUT_FIGURES(2, 300, 25000);
	EXPECT_FINDING("tiers", warning, "leaves node 2 alone");
}

TEST_F(host, memory_that_is_not_online)
{
	PUT("sys/bus/dax/devices/dax0.0/size", "68719476736");
	PUT("sys/bus/dax/devices/dax0.1/size", "0");
	EXPECT_FINDING("offline", warning, "--mode=system-ram dax0.0");
	PUT("sys/bus/dax/drivers/kmem/dax0.0", "");
	PUT("sys/devices/system/memory/block_size_bytes", "80000000");
	PUT("sys/devices/system/memory/memory7/state", "online");
	EXPECT_FINDING("offline", ok, "All memory");
	PUT("sys/devices/system/memory/memory8/state", "offline");
	EXPECT_FINDING("offline", warning, "chmem --enable 2048M");
}

TEST_F(host, kernels_that_do_not_suit)
{
	PUT("sys/hypervisor/guest_type", "PVH");
	EXPECT_FINDING("kernel", ok, RELEASE);
	PUT("sys/hypervisor/guest_type", "PV");
	EXPECT_FINDING("kernel", problem, "Xen PV");
	PUT("boot/config-" RELEASE, "#\nCONFIG_X86_64=y\n# CONFIG_MODULES is not set");
	EXPECT_FINDING("kernel", problem, "without CONFIG_MODULES");
	PUT("proc/sys/kernel/osrelease", "6.10.3");
	EXPECT_FINDING("kernel", problem, "only for: 6.1 6.12 7.3");
	EXPECT_FINDING("module", warning, "the kernel first");

	PUT(LOCKDOWN, "none integrity [confidentiality]");
	EXPECT_FINDING("tracing", warning, "lockdown=integrity");
	unlink("sys/kernel/btf/vmlinux");
	EXPECT_FINDING("tracing", warning, "CONFIG_DEBUG_INFO_BTF");
}

TEST_F(host, an_installed_kernel_that_lacks_the_module)
{
	PUT("boot/vmlinuz-" RELEASE, "");
	PUT("boot/vmlinuz-7.4.1-amd64", "");
	EXPECT_STREQ("absent", finding("other_kernels"));
	PUT("lib/modules/" RELEASE "/modules.dep", "updates/dkms/hotlift.ko.xz:");
	EXPECT_FINDING("other_kernels", warning,
		       "7.4.1-amd64 is installed, and would boot without");
	EXPECT_FINDING("other_kernels", warning, "its headers");
	PUT("lib/modules/7.4.1-amd64/modules.dep", "updates/dkms/hotlift.ko.xz:");
	EXPECT_STREQ("absent", finding("other_kernels"));
}

TEST_F(host, whatever_asks_for_a_signature)
{
	PUT(SECURE_BOOT, "\6\0\0\0\0");
	EXPECT_FINDING("secure_boot", ok, "is off");
	PUT(LOCKDOWN, "none [integrity] confidentiality");
	EXPECT_FINDING("secure_boot", warning, "Lockdown is on");
	PUT("sys/module/module/parameters/sig_enforce", "Y");
	EXPECT_FINDING("secure_boot", warning, "sig_enforce is on");
	PUT(SECURE_BOOT, "\6\0\0\0\1");
	EXPECT_FINDING("secure_boot", warning, "Secure Boot is on");
	EXPECT_CONTAINS(output, "mokutil --import");
	load_module("firmware", 0, 1);
	EXPECT_FINDING("secure_boot", ok, "accepted");
}

TEST_F(host, each_step_towards_a_working_module)
{
	EXPECT_FINDING("module", warning, "linux-headers-" RELEASE);
	PUT("lib/modules/" RELEASE "/build/Makefile", "");
	EXPECT_FINDING("module", warning, "neither loaded nor installed");
	PUT("lib/modules/" RELEASE "/modules.dep", "kernel/a.ko:\nupdates/dkms/hotlift.ko.xz:");
	EXPECT_FINDING("module", warning, "systemctl enable");
	PUT("proc/sys/kernel/modules_disabled", "1");
	EXPECT_FINDING("module", problem, "modules_disabled");

	load_module("firmware", 0, 1);
	status->manage = "enrolled";
	EXPECT_FINDING("module", warning, "manage=all");
	status->dry_run->enabled = true;
	EXPECT_FINDING("module", warning, "dry_run=off");
	status->version = "0.0.1";
	EXPECT_FINDING("module", warning, "release 0.0.1");
}

TEST_F(host, rivals)
{
	PUT("proc/7/comm", "numadx");
	EXPECT_FINDING("rivals", ok, "Neither");
	PUT("proc/9/comm", "numad");
	EXPECT_FINDING("rivals", warning, "numad is running, as process 9");
	PUT("proc/8/comm", "kdamond.0");
	EXPECT_FINDING("rivals", warning, "DAMON");
	PUT("sys/kernel/mm/numa/demotion_enabled", "true");
	EXPECT_FINDING("demotion", warning, "echo false");
	PUT("proc/sys/kernel/numa_balancing", "2");
	EXPECT_FINDING("numa_balancing", warning, "kernel.numa_balancing=0");
	load_module("firmware", 0, 1);
	EXPECT_FINDING("numa_balancing", problem, "kernel.numa_balancing=0");
}

TEST_F(host, memory_that_cannot_move_matters_from_a_tenth_of_the_fast_tier)
{
	PUT(NODE "0/hugepages/hugepages-2048kB/nr_hugepages", "204");
	EXPECT_FINDING("hugetlb", ok, "408M");
	PUT(NODE "1/hugepages/hugepages-1048576kB/nr_hugepages", "2");
	EXPECT_FINDING("hugetlb", warning, "2.4G, with 10% of the fast tier");
	PUT(NODE "1/hugepages/hugepages-2048kB/nr_hugepages", "256");
	EXPECT_FINDING("hugetlb", warning, "2.9G");
	PUT(NODE "1/hugepages/hugepages-2048kB/free_hugepages", "1");
	EXPECT_FINDING("hugetlb", warning, "2.0G.");

	PUT(NODE "1/meminfo", "Node 1 MemTotal: 16777216 kB\nNode 1 Shmem: 8388608 kB");
	EXPECT_FINDING("page_cache", ok, "8.0G");
	PUT(NODE "0/meminfo", "Node 0 MemTotal: 4194304 kB\nNode 0 Shmem: 3145728 kB\n"
			      "Node 0 FilePages: 4000000 kB\n"
			      "Node 0 ShmemPmdMapped: 0 kB\nNode 0 Mapped: " GIB_KB);
	EXPECT_FINDING("page_cache", warning, "10G, with 50% of the fast tier");

	PUT("proc/vmstat", "nr_foll_pin_acquired 1262144\nnr_foll_pin_released 1000000");
	EXPECT_FINDING("pinned", warning, "1.0G");
}

TEST_F(host, the_process_that_locks_most_is_named_as_text)
{
	PUT(NODE "1/meminfo", "Node 1 MemTotal: 16777216 kB\nNode 1 Unevictable: " GIB_KB);
	PUT("proc/5/status", "Name:\tVmLck:99999999\nVmLck:\t 4 kB");
	PUT("proc/6/status", "Name:\tx\nVmLck:\t " GIB_KB);
	PUT("proc/6/comm", "\033[2J\nok\xff");
	EXPECT_FINDING("locked", warning, "\\u001b[2J\\nok\ufffd (6) holds the most, 1.0G");
	EXPECT_CONTAINS(output, "\\x1b[2J\\x0aok\\xff (6)");
}

TEST_F(host, a_cpuset_that_lacks_a_tier_is_named)
{
	PUT("proc/5/status", "Name:\tfree\nRssAnon:\t 9999999 kB\nMems_allowed_list:\t0-1");
	EXPECT_FINDING("cpuset", ok, "none is held back");
	PUT("proc/6/status", "Name:\tboxed\nRssAnon:\t " GIB_KB "\nMems_allowed_list:\t1");
	PUT("proc/6/comm", "boxed");
	EXPECT_FINDING("cpuset", warning, "boxed (6) holds the most, 1.0G");
}

TEST_F(host, one_that_shows_nothing_is_a_problem_and_no_crash)
{
	ASSERT_EQ(0, system("rm -r proc sys"));
	EXPECT_FINDING("tiers", problem, "one tier");
}

static int refuse(enum hotlift_cmd command)
{
	return -EPERM;
}

TEST(a_module_that_does_not_answer_is_a_problem)
{
	fake_module_answer_with(refuse);
	EXPECT_EQ(EXIT_FAILURE, RUN(doctor_command, NULL));
	EXPECT_CONTAINS(output, "problem  The module does not answer");
}

TEST_HARNESS_MAIN
