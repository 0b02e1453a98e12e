// SPDX-License-Identifier: GPL-2.0
/*
 * The meter: a QEMU plugin that sees where a guest's memory traffic goes.
 *
 * Every load and store, the kernel's too, passes a 1 MiB 4-way write-back
 * cache. Arguments: out=FILE, fast=MIB and slow=MIB, the fast node being first
 * in physical memory. The guest asks for lines of output with marker.h:
 *
 *   window  running totals: instructions (user, kernel), user misses (fast,
 *           slow), kernel misses (fast, slow), write-backs (fast, slow)
 *   phase   the user misses since the last such line that fell on the busiest
 *           1, 2, ... MiB of frames, from which the best placement follows
 */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "marker.h"
#include "qemu_plugin_abi.h"

enum {
	SETS = 4096,
	WAYS = 4,
	LINE_SHIFT = 6,
	LINES_PER_FRAME = 64,
	FRAMES_PER_MIB = 256
};

enum mode {
	USER,
	KERNEL,
	MODES
};

enum tier {
	FAST,
	SLOW,
	TIERS
};

int qemu_plugin_version = PLUGIN_ABI;

static uint64_t cache[SETS][WAYS]; /* line << 1 | dirty, newest first */
static uint64_t instructions[MODES], misses[MODES][TIERS], write_backs[TIERS];
static uint64_t fast_lines, frames, plugin_id;
static uint32_t *frame_misses;
static bool metering;
static FILE *out;

static enum tier tier_of(uint64_t line)
{
	return line < fast_lines ? FAST : SLOW;
}

static void count_miss(uint64_t line, enum mode mode, uint64_t evicted)
{
	misses[mode][tier_of(line)]++;
	if (mode == USER && line / LINES_PER_FRAME < frames)
		frame_misses[line / LINES_PER_FRAME]++;
	if (evicted & 1)
		write_backs[tier_of(evicted >> 1)]++;
}

static void cache_access(uint64_t line, bool store, enum mode mode)
{
	uint64_t *set = cache[(line ^ line >> 12) % SETS];
	uint64_t entry = line << 1;
	int way = 0;

	while (way < WAYS && set[way] >> 1 != line)
		way++;
	if (way < WAYS)
		entry = set[way];
	else
		count_miss(line, mode, set[--way]);
	for (; way; way--)
		set[way] = set[way - 1];
	set[0] = entry | store;
}

static void on_access(unsigned int cpu, uint32_t info, uint64_t address, void *mode)
{
	static uint64_t last_line;
	static bool last_store;
	bool store = qemu_plugin_mem_is_store(info);
	void *hwaddr;

	/* Translation is the dear part, and a repeat cannot change the cache. */
	if (address >> LINE_SHIFT == last_line && store <= last_store)
		return;
	last_line = address >> LINE_SHIFT;
	last_store = store;

	hwaddr = qemu_plugin_get_hwaddr(info, address);
	if (hwaddr && !qemu_plugin_hwaddr_is_io(hwaddr))
		cache_access(qemu_plugin_hwaddr_phys_addr(hwaddr) >> LINE_SHIFT, store,
			     (uintptr_t)mode);
}

static void write_window(void)
{
	const uint64_t totals[] = {
		instructions[USER],   instructions[KERNEL], misses[USER][FAST], misses[USER][SLOW],
		misses[KERNEL][FAST], misses[KERNEL][SLOW], write_backs[FAST],	write_backs[SLOW],
	};

	fputs("window", out);
	for (size_t i = 0; i < sizeof(totals) / sizeof(*totals); i++)
		fprintf(out, " %" PRIu64, totals[i]);
	fputc('\n', out);
}

static int busiest_first(const void *left, const void *right)
{
	uint32_t a = *(const uint32_t *)left, b = *(const uint32_t *)right;

	return (a < b) - (a > b);
}

static void write_phase(void)
{
	uint64_t sum = 0;

	qsort(frame_misses, frames, sizeof(*frame_misses), busiest_first);
	fputs("phase", out);
	for (uint64_t frame = 0; frame < frames; frame++) {
		sum += frame_misses[frame];
		if ((frame + 1) % FRAMES_PER_MIB == 0)
			fprintf(out, " %" PRIu64, sum);
	}
	fputc('\n', out);
	memset(frame_misses, 0, frames * sizeof(*frame_misses));
}

static void watch_translation(uint64_t id);

/* Boot, set-up and the final checks run several times faster uninstrumented. */
static void set_metering(bool on)
{
	metering = on;
	qemu_plugin_reset(plugin_id, watch_translation);
}

static void on_marker(unsigned int cpu, void *request)
{
	switch ((uintptr_t)request) {
	case MARKER_START:
		set_metering(true);
		break;
	case MARKER_WINDOW:
		write_window();
		break;
	case MARKER_PHASE:
		write_phase();
		break;
	case MARKER_STOP:
		write_phase();
		set_metering(false);
		break;
	}
	fflush(out);
}

static void watch_marker(void *insn)
{
	unsigned char bytes[sizeof(MARKER_PREFIX)];
	const size_t length = sizeof(bytes) - 1;

	if (qemu_plugin_insn_size(insn) != sizeof(bytes))
		return;
	plugin_copy_insn(insn, bytes, sizeof(bytes));
	if (memcmp(bytes, MARKER_PREFIX, length))
		return;
	qemu_plugin_register_vcpu_insn_exec_cb(insn, on_marker, PLUGIN_NO_REGS,
					       (void *)(uintptr_t)bytes[length]);
}

static void on_translate(uint64_t id, void *block)
{
	uintptr_t mode = qemu_plugin_tb_vaddr(block) >> 63 ? KERNEL : USER;

	for (size_t i = 0; i < qemu_plugin_tb_n_insns(block); i++) {
		void *insn = qemu_plugin_tb_get_insn(block, i);

		if (metering) {
			plugin_count_insn(insn, &instructions[mode]);
			qemu_plugin_register_vcpu_mem_cb(insn, on_access, PLUGIN_NO_REGS,
							 PLUGIN_LOADS_AND_STORES, (void *)mode);
		}
		watch_marker(insn);
	}
}

static void watch_translation(uint64_t id)
{
	qemu_plugin_register_vcpu_tb_trans_cb(id, on_translate);
}

static const char *argument(int argc, char **argv, const char *prefix)
{
	for (int i = 0; i < argc; i++) {
		if (!strncmp(argv[i], prefix, strlen(prefix)))
			return argv[i] + strlen(prefix);
	}
	return "";
}

int qemu_plugin_install(uint64_t id, const void *info, int argc, char **argv)
{
	uint64_t fast_mib = strtoull(argument(argc, argv, "fast="), NULL, 10);
	uint64_t slow_mib = strtoull(argument(argc, argv, "slow="), NULL, 10);
	const char *path = argument(argc, argv, "out=");

	if (!fast_mib || !slow_mib || !*path) {
		fputs("meter: needs out=FILE,fast=MIB,slow=MIB\n", stderr);
		return 1;
	}
	fast_lines = fast_mib * FRAMES_PER_MIB * LINES_PER_FRAME;
	frames = (fast_mib + slow_mib) * FRAMES_PER_MIB;
	frame_misses = calloc(frames, sizeof(*frame_misses));
	if (!frame_misses) {
		perror("meter: frame counters");
		return 1;
	}
	out = fopen(path, "w");
	if (!out) {
		perror(path);
		return 1;
	}
	plugin_id = id;
	watch_translation(id);
	return 0;
}
