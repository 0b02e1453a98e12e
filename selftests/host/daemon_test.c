// SPDX-License-Identifier: GPL-2.0
/* The daemon's life: starting, reloading, stopping and crashing. */
#include "daemon_rig.h"
#include "support.h"

RIG_FIXTURE(daemon)

static bool balancing_becomes(const char *mode)
{
	return EVENTUALLY(!strcmp(rig_read("sysctl"), mode));
}

RIG_TEST(daemon, turns_balancing_off_and_restores_it)
{
	rig_write("sysctl", "3\n");
	rig_start("");
	EXPECT_STREQ("0\n", rig_read("sysctl"));
	EXPECT_TRUE(rig_logs("turned off the kernel's NUMA balancing, which was 3"));
	EXPECT_EQ(0, rig_stop(SIGINT));
	EXPECT_STREQ("3\n", rig_read("sysctl"));
}

RIG_TEST(daemon, restores_balancing_after_a_crash_and_restart)
{
	rig_start("");
	rig_stop(SIGKILL);
	rig_start("");
	EXPECT_STREQ("0\n", rig_read("sysctl"));
	EXPECT_EQ(0, rig_stop(SIGTERM));
	EXPECT_STREQ("1\n", rig_read("sysctl"));
}

RIG_TEST(daemon, restore_acts_once_and_not_beside_a_running_daemon)
{
	rig_start("");
	EXPECT_EQ(EXIT_FAILURE, rig_run("--restore"));
	EXPECT_STREQ("0\n", rig_read("sysctl"));
	rig_stop(SIGKILL);
	EXPECT_EQ(EXIT_SUCCESS, rig_run("--restore"));
	EXPECT_STREQ("1\n", rig_read("sysctl"));
	rig_write("sysctl", "2\n");
	EXPECT_EQ(EXIT_SUCCESS, rig_run("--restore"));
	EXPECT_STREQ("2\n", rig_read("sysctl"));
}

RIG_TEST(daemon, balancing_follows_the_file_and_not_other_tools)
{
	rig_start("numa_balancing = keep\n");
	EXPECT_STREQ("1\n", rig_read("sysctl"));
	rig_reload("");
	ASSERT_TRUE(rig_logs("which was 1"));
	rig_write("sysctl", "2\n");
	EXPECT_TRUE(balancing_becomes("0\n"));
	rig_reload("numa_balancing = keep\n");
	EXPECT_TRUE(balancing_becomes("2\n"));
}

RIG_TEST(daemon, a_second_one_leaves_the_first_alone)
{
	rig_start("");
	EXPECT_EQ(EXIT_FAILURE, rig_run(NULL));
	EXPECT_TRUE(rig_logs("another daemon is running"));
	EXPECT_STREQ("0\n", rig_read("sysctl"));
	EXPECT_STREQ("ok", relay_ask(relay_connect(RIG_RUNTIME), "version 1"));
}

RIG_TEST(daemon, a_bad_file_stops_a_start_before_any_change)
{
	rig_write("conf", "[daemon]\nrelay = perhaps\n");
	EXPECT_EQ(EXIT_FAILURE, rig_run(NULL));
	EXPECT_TRUE(rig_logs("conf:2: relay takes on or off"));
	EXPECT_STREQ("1\n", rig_read("sysctl"));
}

RIG_TEST(daemon, a_bad_reload_keeps_the_old_settings)
{
	int client;

	rig_start("");
	client = relay_connect(RIG_RUNTIME);
	rig_reload("relay = off\nnuma_balancing = keep\n[tunables]\nthreshold = 0\n");
	ASSERT_TRUE(rig_logs("keeping the old settings"));
	EXPECT_TRUE(rig_logs("conf:6: threshold takes a whole number from 1 to 4095"));
	EXPECT_EQ(0, scraped(rig_port(), "config_valid"));
	EXPECT_STREQ("0\n", rig_read("sysctl"));

	rig_reload("");
	EXPECT_TRUE(EVENTUALLY(scraped(rig_port(), "config_valid") == 1));
	EXPECT_STREQ("ok", relay_ask(client, "version 1"));
}

RIG_TEST(daemon, whoever_asks_for_a_reload_hears_how_it_went)
{
	char option[32];

	rig_start("");
	snprintf(option, sizeof(option), "--reload=%d", rig_pid());
	EXPECT_EQ(EXIT_SUCCESS, rig_run(option));
	rig_write("conf", "[daemon]\nrelay = perhaps\n");
	EXPECT_EQ(EXIT_FAILURE, rig_run(option));
	EXPECT_TRUE(rig_logs("the settings were refused"));
	rig_stop(SIGTERM);
	EXPECT_EQ(EXIT_FAILURE, rig_run(option));
}

RIG_TEST(daemon, a_port_in_use_stops_nothing_and_is_taken_once_it_is_free)
{
	struct sockaddr_in address = { AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK) };
	int rival = socket(AF_INET, SOCK_STREAM, 0);
	socklen_t size = sizeof(address);
	char settings[64];

	setsockopt(rival, SOL_SOCKET, SO_REUSEADDR, &(int){ 1 }, sizeof(int));
	ASSERT_FALSE(bind(rival, &address, size) || listen(rival, 1) ||
		     getsockname(rival, &address, &size));
	snprintf(settings, sizeof(settings), "metrics = %d\n", ntohs(address.sin_port));
	rig_start(settings);
	EXPECT_TRUE(rig_logs("Address already in use"));
	EXPECT_STREQ("0\n", rig_read("sysctl"));
	/* The daemon has a copy of the descriptor. */
	shutdown(rival, SHUT_RDWR);
	ASSERT_TRUE(rig_logs("metrics are at"));
	EXPECT_EQ(1, scraped(rig_port(), "config_valid"));
}

static const char *notification(int fd)
{
	static char text[128];
	ssize_t length = recv(fd, text, sizeof(text) - 1, MSG_DONTWAIT);

	text[length > 0 ? length : 0] = '\0';
	return text;
}

RIG_TEST(daemon, the_service_manager_hears_of_success_only)
{
	struct sockaddr_un address = { AF_UNIX, "manager" };
	int fd = socket(AF_UNIX, SOCK_DGRAM, 0);

	ASSERT_EQ(0, bind(fd, (struct sockaddr *)&address, sizeof(address)));
	setenv("NOTIFY_SOCKET", "manager", true);
	rig_write("conf", "[daemon]\nrelay = perhaps\n");
	EXPECT_EQ(EXIT_FAILURE, rig_run(NULL));
	EXPECT_STREQ("", notification(fd));
	rig_start("");
	EXPECT_TRUE(EVENTUALLY(!strcmp(notification(fd), "READY=1\nSTATUS=Running")));
	rig_reload("relay = perhaps\n");
	EXPECT_TRUE(EVENTUALLY(!strcmp(notification(fd), "RELOADING=1")));
	EXPECT_TRUE(EVENTUALLY(strstr(notification(fd), "on its old settings")));
}

RIG_TEST(daemon, a_reload_stops_and_starts_the_relay)
{
	int client;

	rig_start("");
	client = relay_connect(RIG_RUNTIME);
	ASSERT_STREQ("ok", relay_ask(client, "version 1"));
	rig_reload("metrics = off\nrelay = off\n");
	ASSERT_TRUE(rig_logs("reloaded conf"));
	EXPECT_STREQ("", relay_answer(client));
	EXPECT_EQ(-1, relay_connect(RIG_RUNTIME));
	rig_reload("");
	EXPECT_TRUE(EVENTUALLY(relay_connect(RIG_RUNTIME) >= 0));
}

TEST_HARNESS_MAIN
