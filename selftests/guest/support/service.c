// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <signal.h>
#include <sys/wait.h>

#include "module.h"
#include "service.h"

#define CONFIG "/tmp/hotlift.conf"
#define LOG "/tmp/hotlift.log"

static pid_t daemon_pid;

bool service_has_logged(const char *text)
{
	return strstr(file_read(LOG), text);
}

static void configure(const char *config)
{
	close(creat(LOG, 0600));
	close(creat(CONFIG, 0600));
	file_write(*config ? config : "version = 1\n", CONFIG);
}

static void await_settings(void)
{
	const char *news = module_is_loaded() ? "applied the settings" : "not loaded";

	if (!EVENTUALLY(service_has_logged(news)))
		die("the daemon logged only: %s", file_read(LOG));
}

void service_start(const char *config)
{
	configure(config);
	daemon_pid = fork();
	must(daemon_pid >= 0, "fork");
	if (!daemon_pid) {
		dup2(open(LOG, O_WRONLY | O_APPEND), STDERR_FILENO);
		execl(getenv("HOTLIFT"), "hotlift", "daemon", "--config", CONFIG, NULL);
		die("hotlift: %m");
	}
	await_settings();
}

void service_reload(const char *config)
{
	configure(config);
	must(!kill(daemon_pid, SIGHUP), "kill");
	await_settings();
}

int service_stop(int signal)
{
	int status;

	must(!kill(daemon_pid, signal) && waitpid(daemon_pid, &status, 0) > 0, "stopping");
	daemon_pid = 0;
	return status;
}

bool service_finish(bool failed)
{
	bool ended_well = !daemon_pid || !service_stop(SIGTERM);

	if (failed || !ended_well)
		fprintf(stderr, "# the daemon logged: %s", file_read(LOG));
	return ended_well;
}
