// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <linux/kvm.h>
#include <pthread.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>

#include "vm.h"

#define BUFFER_ADDRESS MIB
#define PROTECTED_MODE 1
#define ALWAYS_SET_FLAG 2
/* Intel's CPUs need three pages of guest addresses for their own use. */
#define TASK_STATE_ADDRESS 0xfffbd000

/* Reads a word of each page from %esi up to %edi, for ever. */
static const uint8_t program[] = {
	0x89, 0xf3, /* 1: mov %esi, %ebx */
	0x8b, 0x03, /* 2: mov (%ebx), %eax */
	0x81, 0xc3, 0x00, 0x10, 0x00, 0x00, /* add $4096, %ebx */
	0x39, 0xfb, /* cmp %edi, %ebx */
	0x72, 0xf4, /* jb 2b */
	0xeb, 0xf0, /* jmp 1b */
};

static void add_memory(int machine, int slot, long address, void *start, long bytes)
{
	struct kvm_userspace_memory_region region = {
		.slot = slot,
		.guest_phys_addr = address,
		.memory_size = bytes,
		.userspace_addr = (uintptr_t)start,
	};

	must(!ioctl(machine, KVM_SET_USER_MEMORY_REGION, &region), "KVM_SET_USER_MEMORY_REGION");
}

static void enter_flat_mode(int cpu)
{
	struct kvm_segment flat = { .limit = UINT32_MAX, .present = 1, .db = 1, .s = 1, .g = 1 };
	struct kvm_sregs registers;

	must(!ioctl(cpu, KVM_GET_SREGS, &registers), "KVM_GET_SREGS");
	registers.cr0 |= PROTECTED_MODE;
	flat.type = 0xb; /* code */
	registers.cs = flat;
	flat.type = 0x3; /* data */
	registers.ds = flat;
	registers.ss = flat;
	must(!ioctl(cpu, KVM_SET_SREGS, &registers), "KVM_SET_SREGS");
}

static void *run(void *cpu)
{
	while (ioctl((long)cpu, KVM_RUN, 0) && errno == EINTR)
		;
	die("the virtual machine stopped");
}

long vm_start_reading(struct buffer *buffer, long pages)
{
	struct kvm_regs registers = { .rflags = ALWAYS_SET_FLAG,
				      .rsi = BUFFER_ADDRESS + PAGE_BYTES,
				      .rdi = BUFFER_ADDRESS + pages * PAGE_BYTES };
	int kvm = open("/dev/kvm", O_RDWR);
	void *code = map_shared(PAGE_BYTES);
	pthread_t thread;
	long machine, cpu;

	must(kvm >= 0, "/dev/kvm");
	machine = ioctl(kvm, KVM_CREATE_VM, 0);
	must(machine >= 0 && !ioctl(machine, KVM_SET_TSS_ADDR, TASK_STATE_ADDRESS),
	     "KVM_CREATE_VM");
	memcpy(code, program, sizeof(program));
	add_memory(machine, 0, 0, code, PAGE_BYTES);
	add_memory(machine, 1, BUFFER_ADDRESS, buffer->base, buffer_bytes(buffer));

	cpu = ioctl(machine, KVM_CREATE_VCPU, 0);
	must(cpu >= 0, "KVM_CREATE_VCPU");
	enter_flat_mode(cpu);
	must(!ioctl(cpu, KVM_SET_REGS, &registers), "KVM_SET_REGS");
	must(!pthread_create(&thread, NULL, run, (void *)cpu), "pthread_create");
	return 0;
}
