/* SPDX-License-Identifier: MIT */
#ifndef HOTLIFT_TASKS_FAILURE_H
#define HOTLIFT_TASKS_FAILURE_H

/* Both record the calling thread's sentence for hotlift_tasks_error(), and return @err. */
int tasks_fail(int err, const char *format, ...) __attribute__((format(printf, 2, 3)));
int tasks_fail_errno(int err, const char *action);

/* Returns -ENODEV, and formats nothing: every task fails so while the module is absent. */
int tasks_fail_absent(void);

#endif /* HOTLIFT_TASKS_FAILURE_H */
