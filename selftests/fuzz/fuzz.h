/* SPDX-License-Identifier: GPL-2.0 */
/* Each C file here is a libFuzzer target, and NAME.seed is a good input for it to start from. */
#ifndef HOTLIFT_FUZZ_H
#define HOTLIFT_FUZZ_H

#include <assert.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const char *data, size_t size);

#endif /* HOTLIFT_FUZZ_H */
