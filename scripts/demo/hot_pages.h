/* SPDX-License-Identifier: GPL-2.0 */
/* The server's pages that hold hot values, located without the module's help. */
#ifndef DEMO_HOT_PAGES_H
#define DEMO_HOT_PAGES_H

#include <sys/types.h>

#include "dataset.h"

struct hot_pages {
	pid_t server;
	size_t count;
	void **addresses;
	int *nodes;
};

/* Exits unless each hot value is at the address that the server gives for it. */
void hot_pages_find(struct hot_pages *pages, struct dataset *dataset, pid_t server);

/* Asks move_pages(2), which neither moves a page here nor marks it accessed. */
double hot_pages_percent_on(struct hot_pages *pages, int node);

#endif /* DEMO_HOT_PAGES_H */
