// SPDX-License-Identifier: GPL-2.0
/* Binds the kernel's unexported functions, once, at load. */
#include <linux/kallsyms.h>
#include <linux/kprobes.h>

#include "imports.h"

#define DEFINE_IMPORT(name) DEFINE_STATIC_CALL_NULL(hl_import_##name, name);
HL_IMPORTS(DEFINE_IMPORT)

DECLARE_STATIC_CALL(hl_import_kallsyms_lookup_name, kallsyms_lookup_name);
DEFINE_IMPORT(kallsyms_lookup_name)

#if !HL_LINUX_6_1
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

static unsigned long find(const char *name, int *err)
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
#define BIND_IMPORT(name) static_call_update(hl_import_##name, (void *)find(#name, &err));
	HL_IMPORTS(BIND_IMPORT)
#if !HL_LINUX_6_1
	hl_mthp_stats = (struct mthp_stat __percpu __force *)find("mthp_stats", &err);
#endif
	return err;
}
