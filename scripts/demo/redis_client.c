// SPDX-License-Identifier: GPL-2.0
/*
 * Fills a Redis server and keeps it under a skewed load, checking each reply.
 *
 * Each line on stdin is answered with "PERCENT RATE": the share of the hot
 * values' pages on FAST_NODE, and the requests a second since the last answer.
 * At the end of stdin it reads every value back and prints
 * "INTACT VALUES WRONG_REPLIES".
 */
#include <err.h>
#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "hot_pages.h"

#define EXIT_MISUSE 2

static int parse_number(const char *name, const char *text, int min)
{
	char *end;
	long number = strtol(text, &end, 10);

	if (end == text || *end || number < min || number > INT_MAX)
		errx(EXIT_MISUSE, "%s must be a number from %d up, not '%s'", name, min, text);
	return (int)number;
}

static double now_s(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

/* Returns the requests a second. */
static double exercise_until_input(struct dataset *dataset)
{
	struct pollfd input = { .fd = STDIN_FILENO, .events = POLLIN };
	double start = now_s(), requests = 0;

	do
		requests += dataset_exercise(dataset);
	while (!poll(&input, 1, 0));
	return requests / (now_s() - start);
}

static void serve_questions(struct dataset *dataset, struct hot_pages *pages, int fast_node)
{
	for (;;) {
		double rate = exercise_until_input(dataset);
		char byte;

		if (read(STDIN_FILENO, &byte, 1) != 1)
			return;
		if (byte == '\n')
			printf("%.1f %.0f\n", hot_pages_percent_on(pages, fast_node), rate);
	}
}

int main(int argc, char **argv)
{
	int server, values, fast_node;
	struct hot_pages pages;
	struct dataset dataset;
	uint32_t intact;

	if (argc != 5)
		errx(EXIT_MISUSE, "usage: redis_client SOCKET SERVER_PID VALUES FAST_NODE");
	server = parse_number("SERVER_PID", argv[2], 1);
	values = parse_number("VALUES", argv[3], 1);
	fast_node = parse_number("FAST_NODE", argv[4], 0);
	setlinebuf(stdout);

	dataset_fill(&dataset, argv[1], values);
	hot_pages_find(&pages, &dataset, server);
	serve_questions(&dataset, &pages, fast_node);
	intact = dataset_verify(&dataset);
	printf("%u %u %llu\n", intact, dataset.keys, (unsigned long long)dataset.wrong_replies);
	return intact == dataset.keys && !dataset.wrong_replies ? EXIT_SUCCESS : EXIT_FAILURE;
}
