// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <glob.h>
#include <limits.h>
#include <mntent.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "cgroup_rules.h"
#include "report.h"

struct withdrawal {
	struct round *round;
	const struct cgroup_matches *wanted;
};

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

static struct cgroup_matches match_all(const struct config *config)
{
	struct cgroup_matches matches = {};
	char root[PATH_MAX] = "";

	for (size_t i = 0; i < config->rule_count; i++)
		if (config->rules[i].cgroup && (*root || find_mount(root, sizeof(root))))
			add_matches(&matches, root, &config->rules[i]);
	keep_first_rules(&matches);
	return matches;
}

static int compare_with_path(const void *path, const void *match)
{
	return strcmp(path, ((const struct cgroup_match *)match)->path);
}

static const struct cgroup_match *find(const struct cgroup_matches *matches, const char *path)
{
	if (!matches->count)
		return NULL;
	return bsearch(path, matches->list, matches->count, sizeof(*matches->list),
		       compare_with_path);
}

static bool withdraw(const char *path, const char *unused, void *context)
{
	const struct withdrawal *withdrawal = context;
	int err;

	(void)unused;
	if (find(withdrawal->wanted, path))
		return false;
	err = hotlift_reset_cgroup(withdrawal->round->hl, path);
	return !err || err == -ENOENT;
}

/* The module lets a request for a cgroup override those for its descendants. */
static bool was_overridden(const struct cgroup_matches *matches, const char *path)
{
	char *ancestor = strdupa(path);

	for (char *slash; (slash = strrchr(ancestor, '/'));) {
		const struct cgroup_match *match;

		*slash = '\0';
		match = find(matches, *ancestor ? ancestor : "/");
		if (match && match->applied)
			return true;
	}
	return false;
}

static void apply(struct round *round, struct cgroup_match *match)
{
	const struct rule *rule = match->rule;
	int err = rule->manage ? hotlift_add_cgroup(round->hl, match->path, &rule->budget) :
				 hotlift_remove_cgroup(round->hl, match->path);

	match->refused = round_refused(round, rule, match->path, err);
	match->applied = !err;
	round->cgroups_changed |= match->applied;
}

void cgroup_rules_apply(struct round *round, struct cgroup_matches *known)
{
	struct cgroup_matches wanted = match_all(round->config);

	ledger_sweep(round->ledger, LEDGER_CGROUPS, withdraw,
		     &(struct withdrawal){ round, &wanted });
	for (size_t i = 0; i < wanted.count; i++)
		ledger_add(round->ledger, LEDGER_CGROUPS, wanted.list[i].path, "");
	ledger_save(round->ledger);

	for (size_t i = 0; i < wanted.count; i++) {
		struct cgroup_match *match = &wanted.list[i];
		const struct cgroup_match *before = find(known, match->path);

		match->refused = before && before->refused;
		if (!before || before->inode != match->inode ||
		    (match->refused && round->retrying) || was_overridden(&wanted, match->path))
			apply(round, match);
		round_count(round, match->rule, match->refused);
	}
	cgroup_rules_forget(known);
	*known = wanted;
}

void cgroup_rules_forget(struct cgroup_matches *known)
{
	for (size_t i = 0; i < known->count; i++)
		free(known->list[i].path);
	free(known->list);
	*known = (struct cgroup_matches){};
}
