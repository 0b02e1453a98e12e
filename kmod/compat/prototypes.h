/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _HOTLIFT_COMPAT_PROTOTYPES_H
#define _HOTLIFT_COMPAT_PROTOTYPES_H

int hl_prototypes_check(void);

#endif /* _HOTLIFT_COMPAT_PROTOTYPES_H */
