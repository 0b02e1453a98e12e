// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "module.h"
#include "shell.h"

static char load_log[4096];

/* Loading any unsigned, out-of-tree module makes the kernel itself remark on it. */
static bool is_about_taint(const char *line)
{
	return strstr(line, "taint");
}

static void collect_log(int kmsg)
{
	char record[2048];
	size_t used = 0;
	ssize_t length;

	load_log[0] = '\0';
	while ((length = read(kmsg, record, sizeof(record) - 1)) > 0 && used < sizeof(load_log)) {
		const char *line;

		record[length] = '\0';
		line = strchr(record, ';') + 1;
		if (strstr(line, "hotlift") && !is_about_taint(line))
			used += snprintf(load_log + used, sizeof(load_log) - used, "%s", line);
	}
}

int module_try_load(const char *parameters)
{
	const char *path = getenv("HOTLIFT_KO");
	int kmsg, image, err;

	if (!path)
		die("HOTLIFT_KO is not set; run the tests with \"make test\"");
	image = open(path, O_RDONLY);
	must(image >= 0, path);
	kmsg = open("/dev/kmsg", O_RDONLY | O_NONBLOCK);
	must(kmsg >= 0 && lseek(kmsg, 0, SEEK_END) >= 0, "/dev/kmsg");
	err = syscall(SYS_finit_module, image, parameters, 0) ? -errno : 0;
	collect_log(kmsg);
	close(kmsg);
	close(image);
	return err;
}

const char *module_load_log(void)
{
	return load_log;
}

void module_load(const char *parameters)
{
	int err = module_try_load(parameters);

	if (err)
		die("loading with \"%s\": %s: %s", parameters, strerror(-err), load_log);
}

bool module_is_loaded(void)
{
	return !access("/sys/module/hotlift", F_OK);
}

pid_t module_thread(void)
{
	return atoi(shell_must("grep -slx hotlift /proc/[0-9]*/comm | cut -d/ -f3")->out);
}

static bool try_unload(void)
{
	if (!syscall(SYS_delete_module, "hotlift", O_NONBLOCK) || errno == ENOENT)
		return true;
	/* A dump in progress holds a reference. */
	must(errno == EWOULDBLOCK, "delete_module");
	return false;
}

void module_unload(void)
{
	if (!EVENTUALLY(try_unload()))
		die("the module stays in use");
}

static const struct reply *accepted(const struct reply *reply)
{
	if (reply->error)
		die("the module refused: %s: %s", strerror(-reply->error), reply->sentence);
	return reply;
}

void module_set(const char *name, const char *value)
{
	struct request request;

	request_init(&request, HOTLIFT_CMD_SET_TUNABLES);
	request_put_setting(&request, name, value);
	accepted(request_send(&request));
}

const char *module_get(const char *name)
{
	const struct reply *reply = accepted(genl_get(HOTLIFT_CMD_GET_TUNABLES));
	const struct nlattr *tunable;

	for (int i = 0; (tunable = attr_find(&reply->root, REPLY_MESSAGE, i)); i++)
		if (!strcmp(attr_string(tunable, HOTLIFT_TUNABLE_A_NAME), name))
			return attr_string(tunable, HOTLIFT_TUNABLE_A_VALUE);
	die("there is no tunable %s", name);
}

void module_enrol_with(const struct workload *workload, enum hotlift_workload_attr setting,
		       uint64_t value)
{
	struct request request;

	request_init(&request, HOTLIFT_CMD_ADD_WORKLOAD);
	request_put_u32(&request, HOTLIFT_WORKLOAD_A_PID, workload->pid);
	if (setting == HOTLIFT_WORKLOAD_A_FAST_AUTO)
		request_put(&request, setting, "", 0);
	else if (setting == HOTLIFT_WORKLOAD_A_PRIORITY)
		request_put_u32(&request, setting, value);
	else
		request_put_u64(&request, setting, value);
	accepted(request_send(&request));
}

void module_enrol(const struct workload *workload)
{
	module_enrol_with(workload, HOTLIFT_WORKLOAD_A_FAST_LIMIT, HOTLIFT_NO_LIMIT);
}

void module_limit(const struct workload *workload, long mib)
{
	module_enrol_with(workload, HOTLIFT_WORKLOAD_A_FAST_LIMIT, mib * MIB);
}

const struct nlattr *module_status(void)
{
	return attr_get(&accepted(genl_get(HOTLIFT_CMD_GET_STATUS))->root, REPLY_MESSAGE);
}

const struct nlattr *module_workload(pid_t pid)
{
	const struct reply *reply = accepted(genl_get(HOTLIFT_CMD_GET_WORKLOADS));
	const struct nlattr *entry;

	for (int i = 0; (entry = attr_find(&reply->root, REPLY_MESSAGE, i)); i++)
		if (attr_find(entry, HOTLIFT_WORKLOAD_A_PID, 0) &&
		    attr_number(entry, HOTLIFT_WORKLOAD_A_PID) == pid)
			return entry;
	return NULL;
}

long module_figure(enum hotlift_status_attr group, int figure)
{
	return attr_number(attr_get(module_status(), group), figure);
}

void module_await_slots(long slots)
{
	while (slots > 0) {
		long before = STATUS(SCAN, SLOTS);

		/* Any setting ends a back-off, so this waits for slots of real searching. */
		if (STATUS(SCAN, SETTLED))
			module_set("exposure_us", "0");
		if (!EVENTUALLY(STATUS(SCAN, SLOTS) > before))
			die("time slots have stopped");
		slots -= STATUS(SCAN, SLOTS) - before;
	}
}
