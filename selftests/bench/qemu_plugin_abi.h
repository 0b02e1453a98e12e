/* SPDX-License-Identifier: GPL-2.0 */
/* Debian ships no plugin header. These follow version 1 of QEMU's plugin ABI. */
#ifndef BENCH_QEMU_PLUGIN_ABI_H
#define BENCH_QEMU_PLUGIN_ABI_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
	PLUGIN_ABI = 1,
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
const void *qemu_plugin_insn_data(const void *insn);
size_t qemu_plugin_insn_size(const void *insn);
void qemu_plugin_register_vcpu_insn_exec_inline(void *insn, int op, void *counter, uint64_t step);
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

#endif /* BENCH_QEMU_PLUGIN_ABI_H */
