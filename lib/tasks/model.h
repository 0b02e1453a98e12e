/* SPDX-License-Identifier: MIT */
/* Tahoe's performance model: a small network for the all-fast time, and its Equation 4. */
#ifndef HOTLIFT_TASKS_MODEL_H
#define HOTLIFT_TASKS_MODEL_H

#include <stddef.h>
#include <stdio.h>

#define MODEL_VERSION 1
#define MODEL_INPUTS 2
#define MODEL_FIRST 10
#define MODEL_SECOND 5
#define MODEL_MAX_BYTES 16384

/* Each neuron has a weight for each of its inputs, and then a bias. */
struct model_weights {
	double first[MODEL_FIRST][MODEL_INPUTS + 1];
	double second[MODEL_SECOND][MODEL_FIRST + 1];
	double output[MODEL_SECOND + 1];
};

struct model {
	double mean[MODEL_INPUTS];
	double scale[MODEL_INPUTS];
	struct model_weights weights;
};

/* What each layer made of one input. */
struct model_trace {
	double input[MODEL_INPUTS];
	double first[MODEL_FIRST];
	double second[MODEL_SECOND];
	double output;
};

/* The inputs before they are standardised. A miss rate is misses for each instruction. */
void model_features(double ipc, double miss_rate, double features[MODEL_INPUTS]);
void model_run(const struct model *model, double ipc, double miss_rate, struct model_trace *trace);

/* All-fast time over all-slow time, given the all-slow figures. Above 0, and at most 1. */
double model_fast_ratio(const struct model *model, double ipc, double miss_rate);

/* Equation 4: the time when @slow_share of the accesses go to the slow tier. */
static inline double model_partial_ns(double slow_ns, double fast_ns, double slow_share)
{
	return (slow_ns - fast_ns) * slow_share + fast_ns;
}

/* Both return 0, or a negative errno and a clause in @why. @text need not end in NUL. */
int model_parse(const char *text, size_t length, struct model *model, char *why, size_t why_size);
int model_load(const char *path, struct model *model, char *why, size_t why_size);

/* The caller checks @file for errors, and keeps LC_NUMERIC at "C". */
void model_print(const struct model *model, FILE *file);

#endif /* HOTLIFT_TASKS_MODEL_H */
