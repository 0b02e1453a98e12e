// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sched.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#include "util.h"

void die(const char *format, ...)
{
	va_list args;

	fputs("# cannot go on: ", stderr);
	va_start(args, format);
	vfprintf(stderr, format, args);
	va_end(args);
	fputc('\n', stderr);
	_exit(EXIT_FAILURE);
}

void must(bool succeeded, const char *what)
{
	if (!succeeded)
		die("%s: %m", what);
}

int slowdown(void)
{
	const char *factor = getenv("HOTLIFT_SLOWDOWN");

	return factor ? atoi(factor) : 1;
}

unsigned int test_seed(void)
{
	const char *seed = getenv("SEED");

	return seed ? atoi(seed) : 1;
}

void *map_shared(size_t bytes)
{
	void *memory = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);

	must(memory != MAP_FAILED, "mmap");
	return memory;
}

void confine_to_cpu(pid_t pid, int cpu)
{
	cpu_set_t set;

	CPU_ZERO(&set);
	CPU_SET(cpu, &set);
	must(!sched_setaffinity(pid, sizeof(set), &set), "sched_setaffinity");
}

double now_s(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec + now.tv_nsec / 1e9;
}

void sleep_ms(long ms)
{
	usleep(ms * 1000);
}

#define FORMAT_PATH(path, format)                            \
	do {                                                 \
		va_list args;                                \
		va_start(args, format);                      \
		vsnprintf(path, sizeof(path), format, args); \
		va_end(args);                                \
	} while (0)

const char *file_read(const char *path_format, ...)
{
	static char text[1 << 16];
	char path[PATH_MAX];
	size_t length = 0;
	ssize_t got;
	int fd;

	FORMAT_PATH(path, path_format);
	fd = open(path, O_RDONLY);
	must(fd >= 0, path);
	while ((got = read(fd, text + length, sizeof(text) - 1 - length)) > 0)
		length += got;
	must(got == 0, path);
	close(fd);
	text[length] = '\0';
	return text;
}

int file_try_write(const char *text, const char *path_format, ...)
{
	char path[PATH_MAX];
	int fd, err;

	FORMAT_PATH(path, path_format);
	fd = open(path, O_WRONLY);
	if (fd < 0)
		return -errno;
	err = write(fd, text, strlen(text)) < 0 ? -errno : 0;
	close(fd);
	return err;
}

void file_write(const char *text, const char *path_format, ...)
{
	char path[PATH_MAX];
	int err;

	FORMAT_PATH(path, path_format);
	err = file_try_write(text, "%s", path);
	if (err)
		die("writing %s to %s: %s", text, path, strerror(-err));
}

long number_after(const char *text, const char *label)
{
	for (const char *at = strstr(text, label); at; at = strstr(at + 1, label))
		if (at == text || isspace(at[-1]))
			return strtol(at + strlen(label), NULL, 10);
	die("no \"%s\" in \"%.60s\"", label, text);
}

int count_lines(const char *text)
{
	int lines = 0;

	for (; *text; text++)
		lines += *text == '\n';
	return lines;
}
