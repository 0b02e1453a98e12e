/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_GUEST_MODULE_H
#define HOTLIFT_GUEST_MODULE_H

#include "genl.h"
#include "workload.h"

/* Parameters for tests that care what the module does, and not how cheaply it finds out. */
#define EAGER "settled_budget_permille=200"

/* Returns 0 or a negative errno, and keeps what the kernel logged for module_load_log(). */
int module_try_load(const char *parameters);
const char *module_load_log(void);
void module_load(const char *parameters);
bool module_is_loaded(void);
pid_t module_thread(void);
/* Does nothing if it is not loaded. */
void module_unload(void);

void module_set(const char *name, const char *value);
const char *module_get(const char *name);
/* Enrols the workload if need be, and sets its FAST_LIMIT, FAST_MIN, FAST_AUTO or PRIORITY. */
void module_enrol_with(const struct workload *workload, enum hotlift_workload_attr setting,
		       uint64_t value);
void module_enrol(const struct workload *workload);
void module_limit(const struct workload *workload, long mib);

/* What these point to lasts until the next request. */
const struct nlattr *module_status(void);
const struct nlattr *module_workload(pid_t pid); /* NULL if it is not listed */

long module_figure(enum hotlift_status_attr group, int figure);
#define STATUS(group, figure) module_figure(HOTLIFT_STATUS_A_##group, HOTLIFT_##group##_A_##figure)

/* Ample for the module to notice a steady pattern and act on it. */
#define AMPLE_SLOTS 8

/* To show that something does not happen, first give the module this many chances to do it. */
void module_await_slots(long slots);

#endif /* HOTLIFT_GUEST_MODULE_H */
