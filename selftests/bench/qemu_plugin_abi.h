/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Debian ships no plugin header. These follow version 1 of QEMU's plugin ABI, as in QEMU 7.2,
 * and version 4, as in QEMU 10. The build says which, since QEMU reads it before any code runs.
 */
#ifndef BENCH_QEMU_PLUGIN_ABI_H
#define BENCH_QEMU_PLUGIN_ABI_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

enum {
	PLUGIN_ABI = QEMU_MAJOR >= 10 ? 4 : 1,
	PLUGIN_NO_REGS = 0,
	PLUGIN_INLINE_ADD = 0,
	PLUGIN_LOADS_AND_STORES = 3
};

int qemu_plugin_install(uint64_t id, const void *info, int argc, char **argv);

void qemu_plugin_reset(uint64_t id, void (*done)(uint64_t id));
void qemu_plugin_register_vcpu_tb_trans_cb(uint64_t id, void (*call)(uint64_t id, void *block));
size_t qemu_plugin_tb_n_insns(const void *block);
uint64_t qemu_plugin_tb_vaddr(const void *block);
void *qemu_plugin_tb_get_insn(const void *block, size_t index);
size_t qemu_plugin_insn_size(const void *insn);
void qemu_plugin_register_vcpu_insn_exec_cb(void *insn, void (*call)(unsigned int cpu, void *data),
					    int flags, void *data);
void qemu_plugin_register_vcpu_mem_cb(void *insn,
				      void (*call)(unsigned int cpu, uint32_t info,
						   uint64_t address, void *data),
				      int flags, int kinds, void *data);
bool qemu_plugin_mem_is_store(uint32_t info);
void *qemu_plugin_get_hwaddr(uint32_t info, uint64_t address);
bool qemu_plugin_hwaddr_is_io(const void *hwaddr);
uint64_t qemu_plugin_hwaddr_phys_addr(const void *hwaddr);

#if QEMU_MAJOR >= 10

size_t qemu_plugin_insn_data(const void *insn, void *bytes, size_t length);

static inline void plugin_increment(unsigned int cpu, void *counter)
{
	++*(uint64_t *)counter;
}

/* By a call. The inline counters of QEMU 10.0 crash it when a guest's CPUs share one thread. */
static inline void plugin_count_insn(void *insn, uint64_t *counter)
{
	qemu_plugin_register_vcpu_insn_exec_cb(insn, plugin_increment, PLUGIN_NO_REGS, counter);
}

static inline void plugin_copy_insn(const void *insn, void *bytes, size_t length)
{
	qemu_plugin_insn_data(insn, bytes, length);
}

#else

void qemu_plugin_register_vcpu_insn_exec_inline(void *insn, int op, void *counter, uint64_t step);
const void *qemu_plugin_insn_data(const void *insn);

static inline void plugin_count_insn(void *insn, uint64_t *counter)
{
	qemu_plugin_register_vcpu_insn_exec_inline(insn, PLUGIN_INLINE_ADD, counter, 1);
}

static inline void plugin_copy_insn(const void *insn, void *bytes, size_t length)
{
	memcpy(bytes, qemu_plugin_insn_data(insn), length);
}

#endif

#endif /* BENCH_QEMU_PLUGIN_ABI_H */
