/* SPDX-License-Identifier: GPL-2.0 */
#ifndef HOTLIFT_NOTIFY_H
#define HOTLIFT_NOTIFY_H

/* Tells the service manager, if there is one, a @state such as "READY=1"; see sd_notify(3). */
void notify_manager(const char *state);

#endif /* HOTLIFT_NOTIFY_H */
