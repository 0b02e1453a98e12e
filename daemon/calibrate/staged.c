// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "report.h"
#include "staged.h"

static int fail_to_write(struct staged_file *staged)
{
	int status = report_failure("cannot write '%s': %s", staged->path, strerror(errno));

	staged_discard(staged);
	return status;
}

int staged_open(struct staged_file *staged, const char *path)
{
	char *copy, *temporary;
	struct stat old;
	int fd;

	*staged = (struct staged_file){ .path = path };
	if (!lstat(path, &old) && !S_ISREG(old.st_mode))
		return report_failure("cannot replace '%s': it is not a regular file", path);
	copy = report_if_null(strdup(path));
	if (mkdir(dirname(copy), 0755) && errno != EEXIST) {
		free(copy);
		return fail_to_write(staged);
	}
	free(copy);

	temporary = report_if_null(asprintf(&temporary, "%s.XXXXXX", path) < 0 ? NULL : temporary);
	fd = mkstemp(temporary);
	if (fd < 0) {
		free(temporary);
		return fail_to_write(staged);
	}
	staged->temporary = temporary;
	staged->file = report_if_null(fdopen(fd, "w"));
	/* Every user's programs read the model. */
	return fchmod(fd, 0644) ? fail_to_write(staged) : EXIT_SUCCESS;
}

int staged_commit(struct staged_file *staged)
{
	if (fflush(staged->file) || ferror(staged->file) || fsync(fileno(staged->file)) ||
	    rename(staged->temporary, staged->path))
		return fail_to_write(staged);
	free(staged->temporary);
	staged->temporary = NULL;
	staged_discard(staged);
	return EXIT_SUCCESS;
}

void staged_discard(struct staged_file *staged)
{
	if (staged->file)
		fclose(staged->file);
	if (staged->temporary)
		unlink(staged->temporary);
	free(staged->temporary);
	*staged = (struct staged_file){ 0 };
}
