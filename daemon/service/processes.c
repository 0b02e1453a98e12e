// SPDX-License-Identifier: GPL-2.0
/* Reads the list of processes from /proc. */
#include <dirent.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "files.h"
#include "processes.h"
#include "report.h"
#include "units.h"

#define PF_KTHREAD 0x00200000
#define GROWTH 256
/* Fields 4, 9 and 22 of proc_pid_stat(5). */
#define PARENT_FLAGS_BIRTH \
	") %*c %d %*s %*s %*s %*s %u %*s %*s %*s %*s %*s %*s %*s %*s %*s %*s %*s %*s %" SCNu64

static bool read_process(pid_t pid, struct process *process)
{
	const char *name, *name_end;
	char path[32], text[512];
	struct stat folder;
	unsigned int flags;

	snprintf(path, sizeof(path), "/proc/%d/stat", pid);
	if (files_read_line(path, text, sizeof(text)))
		return false;
	/* The folder is its user's even when the files are root's. */
	*strrchr(path, '/') = '\0';
	name = strchr(text, '(');
	name_end = strrchr(text, ')');
	if (!name || !name_end || stat(path, &folder))
		return false;
	*process = (struct process){ .pid = pid, .uid = folder.st_uid };
	snprintf(process->name, sizeof(process->name), "%.*s", (int)(name_end - name - 1),
		 name + 1);
	if (sscanf(name_end, PARENT_FLAGS_BIRTH, &process->parent_pid, &flags, &process->birth) !=
	    3)
		return false;
	return !(flags & PF_KTHREAD);
}

/* The kernel lists them by number. */
struct processes processes_read(void)
{
	struct processes processes = {};
	DIR *proc = opendir("/proc");
	const struct dirent *entry;
	size_t room = 0;
	uint64_t pid;

	if (!proc)
		return processes;
	while ((entry = readdir(proc))) {
		if (units_parse_number(entry->d_name, INT_MAX, &pid))
			continue;
		if (processes.count == room) {
			room += room + GROWTH;
			processes.list = report_if_null(
				reallocarray(processes.list, room, sizeof(*processes.list)));
		}
		processes.count += read_process((pid_t)pid, &processes.list[processes.count]);
	}
	closedir(proc);
	return processes;
}

void processes_free(struct processes *processes)
{
	free(processes->list);
	*processes = (struct processes){};
}

static int compare_with_pid(const void *pid, const void *process)
{
	return *(const pid_t *)pid - ((const struct process *)process)->pid;
}

struct process *processes_find(const struct processes *processes, pid_t pid)
{
	if (!processes->count)
		return NULL;
	return bsearch(&pid, processes->list, processes->count, sizeof(*processes->list),
		       compare_with_pid);
}
