// SPDX-License-Identifier: GPL-2.0
#include <glob.h>
#include <limits.h>
#include <mntent.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "cgroup_match.h"
#include "files.h"
#include "report.h"

static bool find_mount(char *root, size_t size)
{
	FILE *mounts = setmntent("/proc/self/mounts", "re");
	const struct mntent *mount;

	if (!mounts)
		return false;
	do
		mount = getmntent(mounts);
	while (mount && strcmp(mount->mnt_type, "cgroup2") != 0);
	if (mount)
		snprintf(root, size, "%s", mount->mnt_dir);
	endmntent(mounts);
	return mount;
}

static void add_matches(struct cgroup_matches *matches, const char *root, const struct rule *rule)
{
	char pattern[PATH_MAX + HOTLIFT_MAX_CGROUP_LEN];
	glob_t found = {};

	snprintf(pattern, sizeof(pattern), "%s%s", root, rule->cgroup);
	/* systemd puts backslashes in names. */
	glob(pattern, GLOB_NOESCAPE | GLOB_NOSORT | GLOB_ONLYDIR, NULL, &found);
	matches->list = report_if_null(reallocarray(
		matches->list, matches->count + found.gl_pathc + 1, sizeof(*matches->list)));
	for (size_t i = 0; i < found.gl_pathc; i++) {
		const char *path = found.gl_pathv[i] + strlen(root);
		struct stat status;

		if (stat(found.gl_pathv[i], &status) || !S_ISDIR(status.st_mode))
			continue;
		matches->list[matches->count++] = (struct cgroup_match){
			.path = report_if_null(strdup(*path ? path : "/")),
			.inode = status.st_ino,
			.rule = rule,
		};
	}
	globfree(&found);
}

static int by_path_and_rule(const void *left, const void *right)
{
	const struct cgroup_match *a = left, *b = right;

	return strcmp(a->path, b->path) ?: (int)(a->rule - b->rule);
}

static void keep_first_rules(struct cgroup_matches *matches)
{
	size_t kept = 1;

	if (!matches->count)
		return;
	qsort(matches->list, matches->count, sizeof(*matches->list), by_path_and_rule);
	for (size_t i = 1; i < matches->count; i++) {
		if (strcmp(matches->list[kept - 1].path, matches->list[i].path) != 0)
			matches->list[kept++] = matches->list[i];
		else
			free(matches->list[i].path);
	}
	matches->count = kept;
}

struct cgroup_matches cgroup_match_all(const struct config *config)
{
	struct cgroup_matches matches = {};
	char root[PATH_MAX] = "";

	for (size_t i = 0; i < config->rule_count; i++)
		if (config->rules[i].cgroup && (*root || find_mount(root, sizeof(root))))
			add_matches(&matches, root, &config->rules[i]);
	keep_first_rules(&matches);
	matches.mount = report_if_null(strdup(root));
	return matches;
}

static int compare_with_path(const void *path, const void *match)
{
	return strcmp(path, ((const struct cgroup_match *)match)->path);
}

const struct cgroup_match *cgroup_match_find(const struct cgroup_matches *matches, const char *path)
{
	if (!matches->count)
		return NULL;
	return bsearch(path, matches->list, matches->count, sizeof(*matches->list),
		       compare_with_path);
}

uint64_t cgroup_match_bytes(const struct cgroup_matches *matches, const struct cgroup_match *match)
{
	char path[PATH_MAX], text[32];

	snprintf(path, sizeof(path), "%s%s/memory.current", matches->mount, match->path);
	return files_read_line(path, text, sizeof(text)) ? 0 : strtoull(text, NULL, 10);
}

void cgroup_match_free(struct cgroup_matches *matches)
{
	for (size_t i = 0; i < matches->count; i++)
		free(matches->list[i].path);
	free(matches->list);
	free(matches->mount);
	*matches = (struct cgroup_matches){};
}
