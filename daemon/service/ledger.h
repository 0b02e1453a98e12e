/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the daemon has changed in the module. It is kept in a file, so that a
 * restart undoes what the configuration no longer asks for, as a reload does.
 */
#ifndef HOTLIFT_LEDGER_H
#define HOTLIFT_LEDGER_H

#include <stdbool.h>
#include <stdint.h>

enum ledger_page {
	LEDGER_TUNABLES, /* a name, and the value before */
	LEDGER_CGROUPS, /* a path */
	LEDGER_GROUPS, /* a name */
	LEDGER_PROCESSES, /* a pid and a time of birth */
	LEDGER_PAGES
};

struct ledger;

/* @module tells one load of the module from another. Another's file is ignored. */
struct ledger *ledger_open(const char *path, uint64_t module);
/* Takes NULL. */
void ledger_close(struct ledger *ledger);

bool ledger_has(const struct ledger *ledger, enum ledger_page page, const char *key);
/* An entry that is there keeps its value. */
void ledger_add(struct ledger *ledger, enum ledger_page page, const char *key, const char *value);

/* Drops each entry for which @settle returns true. */
typedef bool ledger_settle_fn(const char *key, const char *value, void *context);
void ledger_sweep(struct ledger *ledger, enum ledger_page page, ledger_settle_fn *settle,
		  void *context);

/* Call it before making the changes that were added. */
void ledger_save(struct ledger *ledger);

#endif /* HOTLIFT_LEDGER_H */
