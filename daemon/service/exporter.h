/* SPDX-License-Identifier: GPL-2.0 */
/* Serves the metrics over HTTP, from a thread of its own. */
#ifndef HOTLIFT_EXPORTER_H
#define HOTLIFT_EXPORTER_H

#include "address.h"
#include "health.h"

#define EXPORTER_MAX_CONNECTIONS 64
#define EXPORTER_MAX_REQUEST_BYTES 16384
#define EXPORTER_TIMEOUT_S 5

struct exporter;

/* Returns NULL with errno set if it fails. */
struct exporter *exporter_start(const union address *address, unsigned int workload_limit,
				const struct health *health);
/* Takes NULL. */
void exporter_stop(struct exporter *exporter);

#endif /* HOTLIFT_EXPORTER_H */
