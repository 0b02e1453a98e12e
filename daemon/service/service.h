/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_SERVICE_H
#define HOTLIFT_SERVICE_H

#include "hotlift.h"

/* Each returns an exit status. The first runs until SIGTERM or SIGINT. */
int service_run(struct hotlift *hl, const char *config_path, const char *folder);
int service_restore(const char *folder);

#endif /* HOTLIFT_SERVICE_H */
