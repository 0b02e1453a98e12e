/* SPDX-License-Identifier: MIT */
#ifndef HOTLIFT_ADAPTERS_GOMP_H
#define HOTLIFT_ADAPTERS_GOMP_H

/* The body of every hinted task that came through GCC's entry point. */
void gomp_run_parcel(void *parcel);

#endif /* HOTLIFT_ADAPTERS_GOMP_H */
