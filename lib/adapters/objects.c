// SPDX-License-Identifier: MIT
#include <stdint.h>
#include <string.h>

#include "objects.h"

bool object_holds(const struct dl_phdr_info *object, const void *address)
{
	for (int i = 0; i < object->dlpi_phnum; i++) {
		const Elf64_Phdr *segment = &object->dlpi_phdr[i];

		if (segment->p_type == PT_LOAD &&
		    (uintptr_t)address - object->dlpi_addr - segment->p_vaddr < segment->p_memsz)
			return true;
	}
	return false;
}

/* The first entry with @tag after @entry, which may be NULL. */
static const Elf64_Dyn *next_entry(const struct dl_phdr_info *object, const Elf64_Dyn *entry,
				   Elf64_Sxword tag)
{
	if (entry)
		entry++;
	for (int i = 0; !entry && i < object->dlpi_phnum; i++)
		if (object->dlpi_phdr[i].p_type == PT_DYNAMIC)
			entry = (const void *)(object->dlpi_addr + object->dlpi_phdr[i].p_vaddr);
	for (; entry && entry->d_tag != DT_NULL; entry++)
		if (entry->d_tag == tag)
			return entry;
	return NULL;
}

/* The linker relocates these entries, unless the section is read-only. */
static const void *table_of(const struct dl_phdr_info *object, Elf64_Sxword tag)
{
	const Elf64_Dyn *entry = next_entry(object, NULL, tag);

	if (!entry)
		return NULL;
	return (const void *)(entry->d_un.d_ptr +
			      (entry->d_un.d_ptr < object->dlpi_addr ? object->dlpi_addr : 0));
}

/* The symbols that may be @name are those from @first up to the result. */
static uint32_t find_candidates(const struct dl_phdr_info *object, const char *name,
				uint32_t *first)
{
	const uint32_t *gnu = table_of(object, DT_GNU_HASH), *old = table_of(object, DT_HASH);
	const uint32_t *buckets, *chains;
	uint32_t hash = 5381, last;

	*first = 0;
	if (!gnu || !gnu[0])
		return old ? old[1] : 0;
	for (; *name; name++)
		hash = hash * 33 + (unsigned char)*name;
	/* The header has the number of buckets, the first hashed symbol, and a filter's words. */
	buckets = gnu + 4 + 2 * (size_t)gnu[2];
	chains = buckets + gnu[0];
	*first = buckets[hash % gnu[0]];
	if (!*first)
		return 0;
	for (last = *first; !(chains[last - gnu[1]] & 1);)
		last++;
	return last + 1;
}

void *object_symbol(const struct dl_phdr_info *object, const char *name)
{
	const Elf64_Sym *symbols = table_of(object, DT_SYMTAB);
	const char *strings = table_of(object, DT_STRTAB);
	uint32_t index, end = find_candidates(object, name, &index);

	for (; symbols && strings && index < end; index++)
		if (symbols[index].st_shndx != SHN_UNDEF &&
		    !strcmp(strings + symbols[index].st_name, name))
			return (void *)(object->dlpi_addr + symbols[index].st_value);
	return NULL;
}

bool object_needs(const struct dl_phdr_info *user, const struct dl_phdr_info *library)
{
	const char *wanted = table_of(user, DT_STRTAB), *own = table_of(library, DT_STRTAB);
	const Elf64_Dyn *soname = next_entry(library, NULL, DT_SONAME), *need = NULL;

	while (wanted && own && soname && (need = next_entry(user, need, DT_NEEDED)))
		if (!strcmp(wanted + need->d_un.d_val, own + soname->d_un.d_val))
			return true;
	return false;
}

bool object_calls(const struct dl_phdr_info *user, const struct dl_phdr_info *library,
		  const char *name, size_t prefix_length)
{
	static const Elf64_Sxword tags[][2] = { { DT_JMPREL, DT_PLTRELSZ },
						{ DT_RELA, DT_RELASZ } };
	const Elf64_Sym *symbols = table_of(user, DT_SYMTAB);
	const char *strings = table_of(user, DT_STRTAB);

	for (int i = 0; symbols && strings && i < 2; i++) {
		const Elf64_Rela *slots = table_of(user, tags[i][0]);
		const Elf64_Dyn *bytes = next_entry(user, NULL, tags[i][1]);

		for (size_t n = 0; slots && bytes && n < bytes->d_un.d_val / sizeof(*slots); n++) {
			const Elf64_Sym *symbol = &symbols[ELF64_R_SYM(slots[n].r_info)];

			if (!strncmp(strings + symbol->st_name, name, prefix_length) &&
			    object_holds(library, *(void **)(user->dlpi_addr + slots[n].r_offset)))
				return true;
		}
	}
	return false;
}
