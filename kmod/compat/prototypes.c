// SPDX-License-Identifier: GPL-2.0
/* Compares the prototypes that we had to write ourselves with the running kernel's BTF. */
#include <linux/bpf.h>
#include <linux/btf.h>

#include "imports.h"
#include "prototypes.h"

#ifdef CONFIG_DEBUG_INFO_BTF

#define BTF_IMPORTS(X) \
	X(bpf_get_btf_vmlinux) X(btf_find_by_name_kind) X(btf_name_by_offset) X(btf_type_by_id)
BTF_IMPORTS(HL_DECLARE_IMPORT)
BTF_IMPORTS(HL_DEFINE_IMPORT)

struct spelling {
	const struct btf *btf;
	char text[128];
};

static void append(struct spelling *spelling, const char *text)
{
	strlcat(spelling->text, text, sizeof(spelling->text));
}

/* By size, since compilers name them differently. */
static const char *integer_name(const struct btf_type *type)
{
	bool is_signed = BTF_INT_ENCODING(*(const u32 *)(type + 1)) & BTF_INT_SIGNED;

	if (type->size == sizeof(long))
		return is_signed ? "long" : "unsigned long";
	if (type->size == sizeof(int))
		return is_signed ? "int" : "unsigned int";
	return type->size == sizeof(bool) ? "bool" : "short";
}

/* As imports.h would, which has no use for qualifiers or typedefs. */
static void spell_type(struct spelling *spelling, u32 id)
{
	const struct btf_type *type = hl_kernel(btf_type_by_id)(spelling->btf, id);

	switch (BTF_INFO_KIND(type->info)) {
	case BTF_KIND_UNKN:
		append(spelling, "void");
		break;
	case BTF_KIND_INT:
		append(spelling, integer_name(type));
		break;
	case BTF_KIND_PTR:
		spell_type(spelling, type->type);
		append(spelling, " *");
		break;
	case BTF_KIND_CONST:
	case BTF_KIND_TYPEDEF:
	case BTF_KIND_TYPE_TAG:
		spell_type(spelling, type->type);
		break;
	case BTF_KIND_STRUCT:
		append(spelling, "struct ");
		fallthrough;
	default:
		append(spelling, hl_kernel(btf_name_by_offset)(spelling->btf, type->name_off));
	}
}

static void spell_function(struct spelling *spelling, u32 id)
{
	const struct btf_type *type = hl_kernel(btf_type_by_id)(spelling->btf, id);
	u32 i;

	type = hl_kernel(btf_type_by_id)(spelling->btf, type->type);
	spell_type(spelling, type->type);
	append(spelling, btf_type_vlen(type) ? " (" : " (void");
	for (i = 0; i < btf_type_vlen(type); i++) {
		append(spelling, i ? ", " : "");
		spell_type(spelling, btf_params(type)[i].type);
	}
	append(spelling, ")");
}

/* BTF leaves out some functions. Only on a reviewed kernel is that no reason to stop. */
static int check(const struct btf *btf, const char *name, const char *ours)
{
	s32 id = hl_kernel(btf_find_by_name_kind)(btf, name, BTF_KIND_FUNC);
	struct spelling spelling = { .btf = btf, .text = "" };

	if (id < 0 && !HL_UNREVIEWED)
		return 0;
	if (id < 0)
		append(&spelling, "missing from BTF");
	else
		spell_function(&spelling, id);
	if (!strcmp(spelling.text, ours))
		return 0;
	pr_err("in this kernel %s is %s, not %s\n", name, spelling.text, ours);
	return -ENOEXEC;
}

int hl_prototypes_check(void)
{
	const struct btf *btf;
	int err = 0;

	BTF_IMPORTS(HL_BIND_IMPORT)
	if (err)
		return err;
	btf = hl_kernel(bpf_get_btf_vmlinux)();
	if (IS_ERR_OR_NULL(btf)) {
		pr_err("cannot read this kernel's BTF\n");
		return btf ? PTR_ERR(btf) : -ENOENT;
	}
#define CHECK(result, name, ...) err = check(btf, #name, #result " (" #__VA_ARGS__ ")") ?: err;
	HL_UNDECLARED(CHECK)
	return err;
}

#else

int hl_prototypes_check(void)
{
	if (HL_UNREVIEWED)
		pr_warn("this kernel has no BTF, so the types of its functions are unchecked\n");
	return 0;
}

#endif
