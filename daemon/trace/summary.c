// SPDX-License-Identifier: GPL-2.0
/* Prints what the kernel summed up. */
#include <stdio.h>
#include <sys/param.h>

#include "json.h"
#include "names.h"
#include "summary.h"

#define BAR_COLUMNS 50

typedef struct figure name_fn(unsigned int code);

static uint64_t sum(const __u64 *pages)
{
	uint64_t total = 0;

	for (int code = 0; code < MAX_CODES; code++)
		total += pages[code];
	return total;
}

static uint64_t bucket_end_ns(int bucket)
{
	return 1000ULL << bucket;
}

static void print_codes(const char *title, const __u64 *pages, name_fn *name_of)
{
	printf("%-12s %5s\n", title, units_pages(sum(pages)).text);
	for (int code = 0; code < MAX_CODES; code++)
		if (pages[code])
			printf("  %-10s %5s\n", name_of(code).text, units_pages(pages[code]).text);
}

static void print_bucket(int bucket, uint64_t pages, uint64_t most)
{
	bool last = bucket == LATENCY_BUCKETS - 1;

	printf("  %s %7s %5s ", last ? ">=" : " <",
	       units_duration((int64_t)bucket_end_ns(bucket - last)).text, units_pages(pages).text);
	for (uint64_t column = 0; column * most < pages * BAR_COLUMNS; column++)
		putchar('#');
	putchar('\n');
}

static void print_latency(const __u64 *pages)
{
	int first = LATENCY_BUCKETS, last = -1;
	uint64_t most = 0;

	for (int bucket = 0; bucket < LATENCY_BUCKETS; bucket++) {
		if (!pages[bucket])
			continue;
		first = MIN(first, bucket);
		last = bucket;
		most = MAX(most, pages[bucket]);
	}
	if (most)
		puts("\nMemory moved, by how long its batch took:");
	for (int bucket = first; bucket <= last; bucket++)
		print_bucket(bucket, pages[bucket], most);
}

void summary_print_text(const struct summary *summary)
{
	const struct trace_totals *totals = &summary->totals;

	printf("Traced for %s\n\n", units_duration((int64_t)summary->duration_ns).text);
	print_codes("Promoted", totals->moved[true], name_of_reason);
	print_codes("Demoted", totals->moved[false], name_of_reason);
	print_codes("Stayed", totals->skipped, name_of_skip);
	printf("%-12s %5s moved back within %s\n", "Bounced", units_pages(totals->bounced).text,
	       units_duration((int64_t)summary->bounce_ns).text);
	print_latency(totals->latency);
}

static void put_codes(struct json_object *object, const __u64 *pages, name_fn *name_of)
{
	for (int code = 0; code < MAX_CODES; code++)
		if (pages[code])
			json_put_u64(object, name_of(code).text, pages[code]);
}

static void put_bucket(struct json_object *object, int bucket, uint64_t pages)
{
	json_put_u64_if(object, "below_ns", bucket < LATENCY_BUCKETS - 1, bucket_end_ns(bucket));
	json_put_u64(object, "pages", pages);
}

void summary_print_json(const struct summary *summary)
{
	const struct trace_totals *totals = &summary->totals;
	struct json_object *root = json_new_object(), *list;

	JSON_PUT(u64, root, summary, duration_ns);
	put_codes(json_put_object(root, "promoted_pages"), totals->moved[true], name_of_reason);
	put_codes(json_put_object(root, "demoted_pages"), totals->moved[false], name_of_reason);
	put_codes(json_put_object(root, "skipped_pages"), totals->skipped, name_of_skip);
	json_put_u64(root, "bounced_pages", totals->bounced);
	list = json_put_array(root, "latency");
	for (int bucket = 0; bucket < LATENCY_BUCKETS; bucket++)
		if (totals->latency[bucket])
			put_bucket(json_append_object(list), bucket, totals->latency[bucket]);
	json_print_and_free(root);
}
