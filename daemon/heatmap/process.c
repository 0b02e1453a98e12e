// SPDX-License-Identifier: GPL-2.0
#include <fts.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cgroup_dir.h"
#include "process.h"
#include "report.h"

struct largest {
	pid_t pid;
	unsigned long pages;
};

static FILE *open_proc(pid_t pid, const char *name)
{
	char path[64];

	snprintf(path, sizeof(path), "/proc/%d/%s", pid, name);
	return fopen(path, "re");
}

static void weigh_process(pid_t pid, struct largest *largest)
{
	FILE *file = open_proc(pid, "statm");
	unsigned long pages;

	if (!file)
		return;
	if (fscanf(file, "%*u %lu", &pages) == 1 && pages > largest->pages)
		*largest = (struct largest){ pid, pages };
	fclose(file);
}

static void weigh_members(const char *list, struct largest *largest)
{
	FILE *file = fopen(list, "re");
	pid_t pid;

	if (!file)
		return;
	while (fscanf(file, "%d", &pid) == 1)
		weigh_process(pid, largest);
	fclose(file);
}

pid_t process_largest_in_cgroup(const char *path)
{
	char *roots[2] = {};
	struct largest largest = {};
	const FTSENT *entry;
	FTS *tree;

	roots[0] = cgroup_dir_find(path);
	if (!roots[0])
		return 0;
	tree = report_if_null(fts_open(roots, FTS_PHYSICAL | FTS_COMFOLLOW | FTS_NOCHDIR, NULL));
	while ((entry = fts_read(tree)))
		if (!strcmp(entry->fts_name, "cgroup.procs"))
			weigh_members(entry->fts_path, &largest);
	fts_close(tree);
	free(roots[0]);
	if (!largest.pid)
		report_failure("the cgroup '%s' has no process", path);
	return largest.pid;
}

static void read_name(struct process *process)
{
	FILE *file = open_proc(process->pid, "comm");
	size_t length;

	if (!file)
		return;
	length = fread(process->name, 1, sizeof(process->name) - 1, file);
	if (length)
		process->name[length - 1] = '\0';
	fclose(file);
}

static void add_mapping(struct process *process, char *line, uint64_t bytes)
{
	struct mapping mapping;
	int name_at = 0;

	line[strcspn(line, "\n")] = '\0';
	if (sscanf(line, "%" SCNx64 "-%" SCNx64 " %*s %*s %*s %*s %n", &mapping.start, &mapping.end,
		   &name_at) != 2 ||
	    !name_at || mapping.end - mapping.start < bytes)
		return;
	mapping.name = report_if_null(strdup(line[name_at] ? line + name_at : "anonymous"));
	process->mappings = report_if_null(
		reallocarray(process->mappings, process->mapping_count + 1, sizeof(mapping)));
	process->mappings[process->mapping_count++] = mapping;
}

void process_refresh(struct process *process, uint64_t bytes)
{
	FILE *file = open_proc(process->pid, "maps");
	char *line = NULL;
	size_t size = 0;

	read_name(process);
	if (!file)
		return;
	if (getline(&line, &size, file) > 0) {
		process_free(process);
		do {
			add_mapping(process, line, bytes);
		} while (getline(&line, &size, file) > 0);
	}
	free(line);
	fclose(file);
}

void process_free(struct process *process)
{
	while (process->mapping_count)
		free(process->mappings[--process->mapping_count].name);
	free(process->mappings);
	process->mappings = NULL;
}
