// SPDX-License-Identifier: GPL-2.0
/*
 * Reads latencies and bandwidths from ACPI's Heterogeneous Memory Attribute
 * Table. The kernel parses it too, but shows the result in sysfs alone.
 */
#include <linux/acpi.h>
#include <acpi/acpi_numa.h>

#include "hmat.h"

#define NO_ENTRY 0xffff

static int find_domain(const u32 *domains, u32 count, int nid)
{
	u32 i;

	for (i = 0; i < count; i++)
		if (pxm_to_node(domains[i]) == nid)
			return i;
	return -1;
}

/* Return: the matrix's entry in the table's own unit, or 0. */
static u64 look_up(const struct acpi_hmat_locality *matrix, int initiator_nid, int target_nid)
{
	u64 rows = matrix->number_of_initiator_Pds, columns = matrix->number_of_target_Pds;
	const u32 *initiators = (const void *)(matrix + 1), *targets = initiators + rows;
	const u16 *entries = (const void *)(targets + columns);
	int row, column;
	u16 entry;

	if (rows > U16_MAX || columns > U16_MAX || matrix->entry_base_unit > U32_MAX ||
	    sizeof(*matrix) + (rows + columns) * sizeof(u32) + rows * columns * sizeof(u16) >
		    matrix->header.length)
		return 0;
	row = find_domain(initiators, rows, initiator_nid);
	column = find_domain(targets, columns, target_nid);
	if (row < 0 || column < 0)
		return 0;
	entry = entries[row * columns + column];
	return entry == NO_ENTRY ? 0 : entry * matrix->entry_base_unit;
}

static void store(struct hl_figures *figures, u8 type, u64 entry, u8 revision)
{
	/* Revision 1 counts in tenths; revision 2 in picoseconds and MB/s. */
	u32 unit = revision == 1 ? 10 : type <= ACPI_HMAT_WRITE_LATENCY ? 1000 : 1;
	u32 value = min_t(u64, DIV_ROUND_UP(entry, unit), U32_MAX);

	switch (type) {
	case ACPI_HMAT_ACCESS_LATENCY:
		figures->read_ns = figures->read_ns ?: value;
		figures->write_ns = figures->write_ns ?: value;
		break;
	case ACPI_HMAT_READ_LATENCY:
		figures->read_ns = value;
		break;
	case ACPI_HMAT_WRITE_LATENCY:
		figures->write_ns = value;
		break;
	case ACPI_HMAT_ACCESS_BANDWIDTH:
		figures->bandwidth_mbps = figures->bandwidth_mbps ?: value;
		break;
	case ACPI_HMAT_READ_BANDWIDTH:
		figures->bandwidth_mbps = value;
		break;
	}
}

/* What firmware leaves out stays 0. */
void hl_hmat_figures(int initiator_nid, int target_nid, struct hl_figures *figures)
{
	const struct acpi_hmat_locality *matrix;
	struct acpi_table_header *table;
	u32 offset;

	*figures = (struct hl_figures){};
	if (acpi_disabled || ACPI_FAILURE(acpi_get_table(ACPI_SIG_HMAT, 0, &table)))
		return;
	for (offset = sizeof(struct acpi_table_hmat); offset + sizeof(*matrix) <= table->length;
	     offset += matrix->header.length) {
		u64 entry;

		matrix = (void *)table + offset;
		if (!matrix->header.length || matrix->header.length > table->length - offset)
			break;
		if (matrix->header.type != ACPI_HMAT_TYPE_LOCALITY ||
		    (matrix->flags & ACPI_HMAT_MEMORY_HIERARCHY) != ACPI_HMAT_MEMORY)
			continue;
		entry = look_up(matrix, initiator_nid, target_nid);
		if (entry)
			store(figures, matrix->data_type, entry, table->revision);
	}
	acpi_put_table(table);
}
