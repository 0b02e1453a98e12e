// SPDX-License-Identifier: GPL-2.0
#include <assert.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>

#include "command.h"
#include "daemon_rig.h"
#include "service/balancing.h"

#define ANY_PORT "metrics = 127.0.0.1:0\n"

static char *scratch;
static pid_t daemon_pid;

/* The linker sends the daemon's calls here; see daemon.mk. */
typeof(balancing_stop) __real_balancing_stop, __real_balancing_restore;

int __wrap_balancing_stop(const char *sysctl, const char *copy)
{
	(void)sysctl;
	return __real_balancing_stop("sysctl", copy);
}

int __wrap_balancing_restore(const char *sysctl, const char *copy)
{
	(void)sysctl;
	return __real_balancing_restore("sysctl", copy);
}

uint64_t __wrap_presence_of_module(void)
{
	return !access("module", F_OK);
}

void rig_write(const char *path, const char *text)
{
	FILE *file = fopen("draft", "w");

	assert(file && fputs(text, file) >= 0 && !fclose(file) && !rename("draft", path));
}

const char *rig_read(const char *path)
{
	static char text[1 << 16];
	FILE *file = fopen(path, "r");

	text[file ? fread(text, 1, sizeof(text) - 1, file) : 0] = '\0';
	if (file)
		fclose(file);
	return text;
}

bool rig_logs(const char *text)
{
	return EVENTUALLY(strstr(rig_read("log"), text));
}

void rig_enter(void)
{
	scratch = mkdtemp(strdup("/tmp/hotlift-test.XXXXXX"));
	assert(scratch && !chdir(scratch));
	rig_write("sysctl", "1\n");
}

bool rig_leave(bool failed)
{
	bool ended_well = !daemon_pid || !rig_stop(SIGTERM);
	char command[64];

	if (failed || !ended_well)
		fputs(rig_read("log"), stderr);
	snprintf(command, sizeof(command), "rm -r %s", scratch);
	return !chdir("/") && !system(command) && ended_well;
}

static pid_t spawn(char *option)
{
	char *argv[7] = { "daemon", "--config", "conf", "--runtime-dir", RIG_RUNTIME, option };
	struct hotlift *hl;
	pid_t pid;
	int status;

	fflush(NULL);
	pid = fork();
	assert(pid >= 0);
	if (pid)
		return pid;
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	dup2(open("log", O_WRONLY | O_CREAT | O_APPEND, 0600), STDERR_FILENO);
	hl = hotlift_open();
	optind = 0;
	status = daemon_command.run(hl, option ? 6 : 5, argv);
	hotlift_close(hl);
	exit(status);
}

static void configure(const char *settings)
{
	char text[1024];

	snprintf(text, sizeof(text), "[daemon]\n%s%s",
		 strstr(settings, "metrics =") ? "" : ANY_PORT, settings);
	rig_write("conf", text);
}

void rig_start(const char *settings)
{
	configure(settings);
	unlink("log");
	daemon_pid = spawn(NULL);
	assert(rig_logs(__wrap_presence_of_module() ? "applied the settings" : "not loaded"));
}

void rig_reload(const char *settings)
{
	configure(settings);
	kill(daemon_pid, SIGHUP);
}

int rig_stop(int signal)
{
	int status = -1;

	kill(daemon_pid, signal);
	waitpid(daemon_pid, &status, 0);
	daemon_pid = 0;
	return status;
}

int rig_run(char *option)
{
	int status = -1;

	waitpid(spawn(option), &status, 0);
	return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

pid_t rig_pid(void)
{
	return daemon_pid;
}

int rig_port(void)
{
	static const char announcement[] = "http://127.0.0.1:";
	int port = 0;

	for (const char *at = rig_read("log"); (at = strstr(at, announcement));)
		port = (int)strtol(at += strlen(announcement), NULL, 10);
	return port;
}
