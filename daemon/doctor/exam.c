// SPDX-License-Identifier: GPL-2.0
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "exam.h"
#include "host.h"
#include "report.h"

static __attribute__((format(printf, 1, 0))) char *compose(const char *format, va_list args)
{
	char *text;

	return report_if_null(vasprintf(&text, format, args) < 0 ? NULL : text);
}

void exam_find(struct exam *exam, const char *check, enum verdict verdict, const char *format, ...)
{
	struct finding finding = { .check = check, .verdict = verdict };
	va_list args;

	va_start(args, format);
	finding.text = compose(format, args);
	va_end(args);
	exam->findings =
		report_if_null(reallocarray(exam->findings, exam->count + 1, sizeof(finding)));
	exam->findings[exam->count++] = finding;
}

void exam_advise(struct exam *exam, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	exam->findings[exam->count - 1].advice = compose(format, args);
	va_end(args);
}

void exam_prescribe(struct exam *exam, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	exam->findings[exam->count - 1].command = compose(format, args);
	va_end(args);
}

void exam_run(struct exam *exam)
{
	snprintf(exam->release, sizeof(exam->release), "%s",
		 host_text("proc/sys/kernel/osrelease"));
	nodes_read(&exam->nodes, exam->status);
	check_tiers(exam);
	check_kernel(exam);
	check_module(exam);
	check_rivals(exam);
	check_memory(exam);
}

size_t exam_count(const struct exam *exam, enum verdict verdict)
{
	size_t count = 0;

	for (size_t i = 0; i < exam->count; i++)
		count += exam->findings[i].verdict == verdict;
	return count;
}

void exam_free(struct exam *exam)
{
	for (size_t i = 0; i < exam->count; i++) {
		free(exam->findings[i].text);
		free(exam->findings[i].advice);
		free(exam->findings[i].command);
	}
	free(exam->findings);
	free(exam->nodes.all);
}
