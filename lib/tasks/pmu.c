// SPDX-License-Identifier: MIT
#include <errno.h>
#include <linux/perf_event.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "pmu.h"

const struct pmu_events pmu_hardware = {
	PERF_TYPE_HARDWARE,
	{
		[PMU_INSTRUCTIONS] = PERF_COUNT_HW_INSTRUCTIONS,
		[PMU_CYCLES] = PERF_COUNT_HW_CPU_CYCLES,
		[PMU_MISSES] = PERF_COUNT_HW_CACHE_MISSES,
	},
};

static int open_counter(struct pmu *pmu, const struct pmu_events *events)
{
	struct perf_event_attr attr = {
		.size = sizeof(attr),
		.type = events->type,
		.config = events->config[pmu->open],
		.read_format = PERF_FORMAT_GROUP | PERF_FORMAT_TOTAL_TIME_ENABLED |
			       PERF_FORMAT_TOTAL_TIME_RUNNING,
		.disabled = !pmu->open,
		.exclude_kernel = 1,
		.exclude_hv = 1,
	};
	int fd = syscall(SYS_perf_event_open, &attr, 0, -1, pmu->open ? pmu->fds[0] : -1,
			 PERF_FLAG_FD_CLOEXEC);

	if (fd < 0)
		return -errno;
	ioctl(fd, PERF_EVENT_IOC_ID, &pmu->ids[pmu->open]);
	pmu->fds[pmu->open++] = fd;
	return 0;
}

/* A task may close every descriptor that it does not know of, and reuse the numbers. */
static bool is_ours(const struct pmu *pmu, int counter)
{
	uint64_t id;

	return !ioctl(pmu->fds[counter], PERF_EVENT_IOC_ID, &id) && id == pmu->ids[counter];
}

int pmu_open(struct pmu *pmu, const struct pmu_events *events)
{
	int err = 0;

	pmu->open = 0;
	while (!err && pmu->open < PMU_COUNTERS)
		err = open_counter(pmu, events);
	if (!err && ioctl(pmu->fds[0], PERF_EVENT_IOC_ENABLE, 0))
		err = -errno;
	if (err)
		pmu_close(pmu);
	return err;
}

void pmu_close(struct pmu *pmu)
{
	while (pmu->open)
		if (is_ours(pmu, --pmu->open))
			close(pmu->fds[pmu->open]);
}

bool pmu_read(const struct pmu *pmu, uint64_t counts[PMU_COUNTERS])
{
	struct {
		uint64_t count, enabled_ns, running_ns;
		uint64_t values[PMU_COUNTERS];
	} group;

	memset(counts, 0, sizeof(group.values));
	if (!pmu->open || !is_ours(pmu, 0) ||
	    read(pmu->fds[0], &group, sizeof(group)) != sizeof(group) ||
	    group.running_ns < group.enabled_ns - group.enabled_ns / 16)
		return false;
	memcpy(counts, group.values, sizeof(group.values));
	return true;
}

const char *pmu_explain(int err)
{
	if (err == -EACCES || err == -EPERM)
		return "hardware counters are not permitted (see kernel.perf_event_paranoid)";
	if (err == -ENOENT || err == -ENODEV || err == -EOPNOTSUPP)
		return "this machine has no hardware counters";
	return "hardware counters cannot be opened";
}
