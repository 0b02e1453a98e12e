// SPDX-License-Identifier: GPL-2.0
/* The findings for people, within 80 columns, and for scripts. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "exam.h"
#include "json.h"
#include "text.h"
#include "units.h"

#define LABEL_COLUMNS 9
#define TEXT_COLUMNS (80 - LABEL_COLUMNS)
#define NODE_ROW "%4s %-5s %5s %6s %8s %12s %12s\n"

static const char *const verdicts[] = {
	[VERDICT_OK] = "ok",
	[VERDICT_WARNING] = "warning",
	[VERDICT_PROBLEM] = "problem",
};

static void print_node(const struct node *node)
{
	bool has_kernel_tier = node->kernel_tier != NO_KERNEL_TIER;

	printf(NODE_ROW, units_count(node->id).text, tier_name(node->tier),
	       units_count(node->cpu_count).text, units_size(node->total_bytes).text,
	       units_if_known(node->figures.read_ns, " ns").text,
	       units_if_known(node->figures.bandwidth_mbps, " MB/s").text,
	       has_kernel_tier ? units_count(node->kernel_tier).text : "-");
}

/* Lines break at blanks, and a word that is too long stays whole. */
static void print_paragraph(const char *label, const char *bytes)
{
	char *text = text_for_terminal(bytes);

	for (const char *rest = text; *rest; label = "") {
		size_t length = strlen(rest);

		if (length > TEXT_COLUMNS) {
			const char *blank = memrchr(rest, ' ', TEXT_COLUMNS + 1);

			length = blank ? (size_t)(blank - rest) : strcspn(rest, " ");
		}
		printf("%-*s%.*s\n", LABEL_COLUMNS, label, (int)length, rest);
		rest += length + (rest[length] == ' ');
	}
	free(text);
}

static void print_finding(const struct finding *finding)
{
	print_paragraph(verdicts[finding->verdict], finding->text);
	if (finding->advice)
		print_paragraph("  to do", finding->advice);
	if (finding->command) {
		char *command = text_for_terminal(finding->command);

		printf("%*s%s\n", LABEL_COLUMNS + 2, "", command);
		free(command);
	}
}

void exam_print_text(const struct exam *exam)
{
	printf(NODE_ROW, "NODE", "TIER", "CPUS", "SIZE", "READ", "BANDWIDTH", "KERNEL TIER");
	for_each_node(node, &exam->nodes)
		print_node(node);
	putchar('\n');
	for (size_t i = 0; i < exam->count; i++)
		print_finding(&exam->findings[i]);
	printf("\nProblems: %zu. Warnings: %zu.\n", exam_count(exam, VERDICT_PROBLEM),
	       exam_count(exam, VERDICT_WARNING));
}

static void put_node(struct json_object *object, const struct node *node)
{
	JSON_PUT(u64, object, node, id);
	json_put_text(object, "tier", tier_name(node->tier));
	JSON_PUT(u64, object, node, cpu_count);
	JSON_PUT(u64, object, node, total_bytes);
	JSON_PUT(u64, object, &node->figures, read_ns);
	JSON_PUT(u64, object, &node->figures, write_ns);
	JSON_PUT(u64, object, &node->figures, bandwidth_mbps);
	json_put_u64_if(object, "kernel_tier", node->kernel_tier != NO_KERNEL_TIER,
			node->kernel_tier);
}

static void put_finding(struct json_object *object, const struct finding *finding)
{
	JSON_PUT(text, object, finding, check);
	json_put_text(object, "verdict", verdicts[finding->verdict]);
	JSON_PUT(text, object, finding, text);
	JSON_PUT(text_if_any, object, finding, advice);
	JSON_PUT(text_if_any, object, finding, command);
}

void exam_print_json(const struct exam *exam)
{
	struct json_object *root = json_new_object(), *list;

	json_put_bool(root, "loaded", exam->status || exam->module_error);
	JSON_PUT(text, root, &exam->nodes, source);
	list = json_put_array(root, "nodes");
	for_each_node(node, &exam->nodes)
		put_node(json_append_object(list), node);
	list = json_put_array(root, "findings");
	for (size_t i = 0; i < exam->count; i++)
		put_finding(json_append_object(list), &exam->findings[i]);
	json_print_and_free(root);
}
