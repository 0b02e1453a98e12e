/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_CONTROL_NETLINK_H
#define _HOTLIFT_CONTROL_NETLINK_H

int hl_netlink_init(void);
void hl_netlink_uninit(void);

#endif /* _HOTLIFT_CONTROL_NETLINK_H */
