// SPDX-License-Identifier: GPL-2.0
#include <json-c/json.h>
#include <stdlib.h>
#include <string.h>

#include "files.h"
#include "ledger.h"
#include "log.h"

#define LEDGER_VERSION 1

struct ledger {
	const char *path;
	struct json_object *root;
	struct json_object *pages[LEDGER_PAGES];
	bool changed;
};

static const char *const page_names[LEDGER_PAGES] = {
	[LEDGER_TUNABLES] = "tunables",
	[LEDGER_CGROUPS] = "cgroups",
	[LEDGER_GROUPS] = "groups",
	[LEDGER_PROCESSES] = "processes",
};

static void put(struct json_object *object, const char *key, struct json_object *value)
{
	if (json_object_object_add(object, key, report_if_null(value)))
		report_if_null(NULL);
}

static struct json_object *load(const char *path, uint64_t module)
{
	struct json_object *root = json_object_from_file(path);

	if (json_object_get_int(json_object_object_get(root, "version")) == LEDGER_VERSION &&
	    json_object_get_uint64(json_object_object_get(root, "module")) == module)
		return root;
	json_object_put(root);
	root = report_if_null(json_object_new_object());
	put(root, "version", json_object_new_int(LEDGER_VERSION));
	put(root, "module", json_object_new_uint64(module));
	return root;
}

struct ledger *ledger_open(const char *path, uint64_t module)
{
	struct ledger *ledger = report_if_null(calloc(1, sizeof(*ledger)));

	ledger->path = path;
	ledger->root = load(path, module);
	for (int page = 0; page < LEDGER_PAGES; page++) {
		ledger->pages[page] = json_object_object_get(ledger->root, page_names[page]);
		if (json_object_is_type(ledger->pages[page], json_type_object))
			continue;
		ledger->pages[page] = json_object_new_object();
		put(ledger->root, page_names[page], ledger->pages[page]);
	}
	return ledger;
}

void ledger_close(struct ledger *ledger)
{
	if (ledger)
		json_object_put(ledger->root);
	free(ledger);
}

bool ledger_has(const struct ledger *ledger, enum ledger_page page, const char *key)
{
	return json_object_object_get_ex(ledger->pages[page], key, NULL);
}

void ledger_add(struct ledger *ledger, enum ledger_page page, const char *key, const char *value)
{
	if (ledger_has(ledger, page, key))
		return;
	put(ledger->pages[page], key, json_object_new_string(value));
	ledger->changed = true;
}

void ledger_sweep(struct ledger *ledger, enum ledger_page page, ledger_settle_fn *settle,
		  void *context)
{
	/* This iterator allows its entry to be deleted. */
	json_object_object_foreach(ledger->pages[page], key, value)
	{
		if (!settle(key, json_object_get_string(value) ?: "", context))
			continue;
		json_object_object_del(ledger->pages[page], key);
		ledger->changed = true;
	}
}

void ledger_save(struct ledger *ledger)
{
	int err;

	if (!ledger->changed)
		return;
	ledger->changed = false;
	err = files_replace(ledger->path, json_object_to_json_string(ledger->root));
	if (err)
		log_line("cannot write %s: %s", ledger->path, strerror(-err));
}
