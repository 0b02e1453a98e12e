// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <stdlib.h>

#include "json.h"
#include "names.h"
#include "stream.h"
#include "text.h"

#define NAME_COLUMNS 15
#define ROW "%8s %7s %s %-7s %5s %-8s %7s %s\n"

void stream_begin(const struct stream *stream)
{
	if (!stream->json)
		printf(ROW, "TIME", "PID",
		       stream->each_page ? "ADDRESS        " : "COMMAND        ", "MOVE", "SIZE",
		       "REASON", "LATENCY", "RESULT");
}

/* A batch may have begun just before the trace. */
static uint64_t time_ns(const struct stream *stream, const struct hotlift_move_event *event)
{
	return event->batch_ns > stream->started_ns ? event->batch_ns - stream->started_ns : 0;
}

static const char *direction(const struct hotlift_move_event *event)
{
	return event->to_fast ? "promote" : "demote";
}

static void print_json(const struct stream *stream, const struct trace_record *record)
{
	const struct hotlift_move_event *event = &record->event;
	struct json_object *object = json_new_object();

	json_put_u64(object, "time_ns", time_ns(stream, event));
	json_put_u64_if(object, "pid", record->pid, record->pid);
	JSON_PUT(text, object, record, name);
	json_put_u64_if(object, "address", event->address, event->address);
	JSON_PUT(u64, object, event, pages);
	json_put_text(object, "move", direction(event));
	json_put_text(object, "reason", name_of_reason(event->reason).text);
	json_put_text(object, "result", event->skip ? name_of_skip(event->skip).text : "moved");
	json_put_u64_if(object, "from_node", event->from_node >= 0, event->from_node);
	json_put_u64_if(object, "to_node", event->to_node >= 0, event->to_node);
	json_put_u64_if(object, "latency_ns", !event->skip, event->latency_ns);
	JSON_PUT(bool, object, event, onto_shadow);
	JSON_PUT(u64, object, record, bounced_pages);
	json_print_and_free(object);
}

static struct figure result(const struct trace_record *record)
{
	const struct hotlift_move_event *event = &record->event;
	struct figure figure;

	if (event->skip)
		snprintf(figure.text, sizeof(figure.text), "stayed %.16s",
			 name_of_skip(event->skip).text);
	else if (record->bounced_pages)
		snprintf(figure.text, sizeof(figure.text), "%d>%d %.5s back", event->from_node,
			 event->to_node, units_pages(record->bounced_pages).text);
	else
		snprintf(figure.text, sizeof(figure.text), "%d>%d", event->from_node,
			 event->to_node);
	return figure;
}

static void print_text(const struct stream *stream, const struct trace_record *record)
{
	const struct hotlift_move_event *event = &record->event;
	struct figure time, address;
	char *name;

	snprintf(time.text, sizeof(time.text), "%.3f", (double)time_ns(stream, event) / 1e9);
	snprintf(address.text, sizeof(address.text), "%llx", event->address);
	name = text_for_column(stream->each_page ? address.text : record->name, NAME_COLUMNS);
	printf(ROW, time.text, units_if_known(record->pid, "").text, name, direction(event),
	       units_pages(event->pages).text, name_of_reason(event->reason).text,
	       event->skip ? "-" : units_duration((int64_t)event->latency_ns).text,
	       result(record).text);
	free(name);
}

void stream_flush(struct stream *stream)
{
	if (!stream->pending.event.pages)
		return;
	if (stream->json)
		print_json(stream, &stream->pending);
	else
		print_text(stream, &stream->pending);
	stream->pending.event.pages = 0;
}

static bool fared_alike(const struct trace_record *a, const struct trace_record *b)
{
	return a->pid == b->pid && a->event.batch_ns == b->event.batch_ns &&
	       a->event.skip == b->event.skip && a->event.from_node == b->event.from_node &&
	       a->event.to_node == b->event.to_node && a->event.onto_shadow == b->event.onto_shadow;
}

void stream_add(const struct trace_record *record, void *context)
{
	struct stream *stream = context;
	struct trace_record *pending = &stream->pending;

	if (pending->event.pages && !stream->each_page && fared_alike(pending, record)) {
		pending->event.pages += record->event.pages;
		pending->bounced_pages += record->bounced_pages;
		return;
	}
	stream_flush(stream);
	*pending = *record;
}
