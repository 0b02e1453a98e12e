// SPDX-License-Identifier: GPL-2.0
#include <bpf/libbpf.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "object.h"
#include "probe.h"
#include "report.h"

#define KERNEL_BTF "/sys/kernel/btf/vmlinux"
#define TRACEPOINTS 2
/* Then a reader that cannot keep up still gets to see that it is time to stop. */
#define RECORDS_PER_DRAIN 65536

struct probe {
	struct bpf_object *object;
	struct bpf_link *links[TRACEPOINTS];
	struct ring_buffer *ring;
	probe_record_fn *receive;
	void *context;
	int records_left;
};

/* The first of libbpf's warnings names the cause, and the others its effects. */
static char first_warning[256];

static int keep_warning(enum libbpf_print_level level, const char *format, va_list args)
{
	if (level == LIBBPF_WARN && !*first_warning) {
		vsnprintf(first_warning, sizeof(first_warning), format, args);
		first_warning[strcspn(first_warning, "\n")] = '\0';
	}
	return 0;
}

static void explain(int err)
{
	if (err == -EPERM)
		report_failure("tracing needs root, or CAP_BPF and CAP_PERFMON");
	else if (access(KERNEL_BTF, R_OK))
		report_failure("tracing needs a kernel with BTF, and there is no " KERNEL_BTF);
	else if (err == -ENOENT && strstr(first_warning, "raw tracepoint"))
		report_failure("the loaded module is too old to be traced; see 'hotlift doctor'");
	else
		report_failure("cannot start tracing: %s; %s", strerror(-err),
			       *first_warning ? first_warning : "see 'hotlift doctor'");
}

static int on_record(void *context, void *data, size_t size)
{
	struct probe *probe = context;

	(void)size;
	probe->receive(data, probe->context);
	return --probe->records_left ? 0 : -EAGAIN;
}

static struct bpf_map *map_named(const struct probe *probe, const char *name)
{
	return bpf_object__find_map_by_name(probe->object, name);
}

static int load(struct probe *probe, const struct trace_settings *settings)
{
	int err;

	probe->object =
		bpf_object__open_mem(moves_bpf_start, moves_bpf_end - moves_bpf_start, NULL);
	if (!probe->object)
		return -errno;
	err = bpf_map__set_initial_value(map_named(probe, ".rodata"), settings, sizeof(*settings));
	/* Nothing goes through it then, and the kernel would pin all of it. */
	if (!err && !settings->stream)
		err = bpf_map__set_max_entries(map_named(probe, "records"), sysconf(_SC_PAGESIZE));
	return err ?: bpf_object__load(probe->object);
}

static int attach(struct probe *probe)
{
	static const char *const names[TRACEPOINTS] = { "hotlift_move", "hotlift_skip" };
	const struct bpf_program *program = bpf_object__next_program(probe->object, NULL);

	probe->ring =
		ring_buffer__new(bpf_map__fd(map_named(probe, "records")), on_record, probe, NULL);
	if (!probe->ring)
		return -errno;
	for (int i = 0; i < TRACEPOINTS; i++) {
		probe->links[i] = bpf_program__attach_raw_tracepoint(program, names[i]);
		if (!probe->links[i])
			return -errno;
	}
	return 0;
}

static void detach(struct probe *probe)
{
	for (int i = 0; i < TRACEPOINTS; i++)
		bpf_link__destroy(probe->links[i]);
}

static void destroy(struct probe *probe)
{
	ring_buffer__free(probe->ring);
	bpf_object__close(probe->object);
	free(probe);
}

struct probe *probe_open(const struct trace_settings *settings, probe_record_fn *receive,
			 void *context)
{
	struct probe *probe = report_if_null(calloc(1, sizeof(*probe)));
	int err;

	probe->receive = receive;
	probe->context = context;
	libbpf_set_print(keep_warning);
	err = load(probe, settings) ?: attach(probe);
	if (!err)
		return probe;
	explain(err);
	detach(probe);
	destroy(probe);
	return NULL;
}

void probe_drain(struct probe *probe)
{
	probe->records_left = RECORDS_PER_DRAIN;
	ring_buffer__consume(probe->ring);
}

bool probe_finish(struct probe *probe, struct trace_totals *totals)
{
	const __u32 key = 0;
	int err;

	detach(probe);
	probe_drain(probe);
	err = bpf_map__lookup_elem(map_named(probe, ".bss"), &key, sizeof(key), totals,
				   sizeof(*totals), 0);
	destroy(probe);
	if (err)
		report_failure("cannot read the totals: %s", strerror(-err));
	return !err;
}
