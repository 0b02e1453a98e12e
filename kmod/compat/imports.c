// SPDX-License-Identifier: GPL-2.0
/* Binds the kernel's unexported functions, once, at load. */
#include <linux/kallsyms.h>
#include <linux/kprobes.h>

#include "imports.h"

HL_IMPORTS(HL_DEFINE_IMPORT)

HL_DECLARE_IMPORT(kallsyms_lookup_name)
HL_DEFINE_IMPORT(kallsyms_lookup_name)

#if HL_HAVE_MTHP_ANON_COUNT
struct mthp_stat __percpu *hl_mthp_stats;
#endif

static int bind_lookup(void)
{
	struct kprobe probe = { .symbol_name = "kallsyms_lookup_name",
				.flags = KPROBE_FLAG_DISABLED };
	int err = register_kprobe(&probe);

	if (err) {
		pr_err("cannot place a kprobe on kallsyms_lookup_name (error %d)\n", err);
		return err;
	}
	static_call_update(hl_import_kallsyms_lookup_name, (void *)probe.addr);
	unregister_kprobe(&probe);
	return 0;
}

unsigned long hl_import_find(const char *name, int *err)
{
	unsigned long address = hl_kernel(kallsyms_lookup_name)(name);

	if (!address) {
		pr_err("this kernel lacks the symbol %s\n", name);
		*err = -ENOENT;
	}
	return address;
}

int hl_imports_bind(void)
{
	int err = bind_lookup();

	if (err)
		return err;
	HL_IMPORTS(HL_BIND_IMPORT)
#if HL_HAVE_MTHP_ANON_COUNT
	hl_mthp_stats = (struct mthp_stat __percpu __force *)hl_import_find("mthp_stats", &err);
#endif
	return err;
}
