/* SPDX-License-Identifier: GPL-2.0 */
/* Puts the compiled BPF program into the one file that includes this. */
#ifndef HOTLIFT_TRACE_OBJECT_H
#define HOTLIFT_TRACE_OBJECT_H

/* clang-format off */
asm(".pushsection .rodata\n"
	".balign 8\n"
	"moves_bpf_start: .incbin \"" BPF_OBJECT "\"\n"
	"moves_bpf_end:\n"
	".popsection");
/* clang-format on */

extern const char moves_bpf_start[], moves_bpf_end[];

#endif /* HOTLIFT_TRACE_OBJECT_H */
