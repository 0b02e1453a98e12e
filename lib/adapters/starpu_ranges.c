// SPDX-License-Identifier: MIT
#include "starpu_ranges.h"

static struct hotlift_range rows_at(uintptr_t start, size_t length, uint32_t rows, size_t stride)
{
	return (struct hotlift_range){ (void *)start, rows ? length : 0, stride, rows, 0 };
}

static struct hotlift_range bytes_at(uintptr_t start, size_t length)
{
	return rows_at(start, length, 1, 0);
}

static struct hotlift_range indices_at(const uint32_t *start, size_t count)
{
	return bytes_at((uintptr_t)start, count * sizeof(*start));
}

static size_t matrix_ranges(const struct starpu_matrix_interface *m, struct hotlift_range *ranges)
{
	*ranges = rows_at(m->ptr, m->nx * m->elemsize, m->ny, m->ld * m->elemsize);
	return 1;
}

/* A range has one stride and a block two, so a block of many planes is taken with its gaps. */
static size_t block_ranges(const struct starpu_block_interface *b, struct hotlift_range *ranges)
{
	size_t row = b->nx * b->elemsize, row_stride = b->ldy * b->elemsize;
	size_t plane_stride = b->ldz * b->elemsize;

	if (!b->ny)
		return 0;
	if (b->nx == b->ldy || b->nz > MAX_RANGES_PER_BUFFER || !b->ptr) {
		*ranges = rows_at(b->ptr, (b->ny - 1) * row_stride + row, b->nz, plane_stride);
		return 1;
	}
	for (uint32_t z = 0; z < b->nz; z++)
		ranges[z] = rows_at(b->ptr + z * plane_stride, row, b->ny, row_stride);
	return b->nz;
}

static size_t vector_ranges(const struct starpu_vector_interface *v, struct hotlift_range *ranges)
{
	*ranges = bytes_at(v->ptr, v->nx * v->elemsize);
	return 1;
}

static size_t variable_ranges(const struct starpu_variable_interface *v,
			      struct hotlift_range *ranges)
{
	*ranges = bytes_at(v->ptr, v->elemsize);
	return 1;
}

static size_t csr_ranges(const struct starpu_csr_interface *m, struct hotlift_range *ranges)
{
	ranges[0] = bytes_at(m->nzval, m->nnz * m->elemsize);
	ranges[1] = indices_at(m->colind, m->nnz);
	ranges[2] = indices_at(m->rowptr, m->nrow + 1UL);
	return 3;
}

static size_t bcsr_ranges(const struct starpu_bcsr_interface *m, struct hotlift_range *ranges)
{
	ranges[0] = bytes_at(m->nzval, m->elemsize * m->nnz * m->r * m->c);
	ranges[1] = indices_at(m->colind, m->nnz);
	ranges[2] = indices_at(m->rowptr, m->nrow + 1UL);
	return 3;
}

static size_t coo_ranges(const struct starpu_coo_interface *m, struct hotlift_range *ranges)
{
	ranges[0] = bytes_at(m->values, m->n_values * m->elemsize);
	ranges[1] = indices_at(m->columns, m->n_values);
	ranges[2] = indices_at(m->rows, m->n_values);
	return 3;
}

size_t buffer_ranges(enum starpu_data_interface_id id, const void *interface,
		     struct hotlift_range *ranges)
{
	switch (id) {
	case STARPU_MATRIX_INTERFACE_ID:
		return matrix_ranges(interface, ranges);
	case STARPU_BLOCK_INTERFACE_ID:
		return block_ranges(interface, ranges);
	case STARPU_VECTOR_INTERFACE_ID:
		return vector_ranges(interface, ranges);
	case STARPU_VARIABLE_INTERFACE_ID:
		return variable_ranges(interface, ranges);
	case STARPU_CSR_INTERFACE_ID:
		return csr_ranges(interface, ranges);
	case STARPU_BCSR_INTERFACE_ID:
		return bcsr_ranges(interface, ranges);
	case STARPU_COO_INTERFACE_ID:
		return coo_ranges(interface, ranges);
	default:
		return 0;
	}
}
