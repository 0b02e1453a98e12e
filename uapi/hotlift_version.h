/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
#ifndef _UAPI_HOTLIFT_VERSION_H
#define _UAPI_HOTLIFT_VERSION_H

/* The release of the module, the library and the tool, which ship together. */
#define HOTLIFT_VERSION "0.3.0"

#endif /* _UAPI_HOTLIFT_VERSION_H */
