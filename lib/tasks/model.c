// SPDX-License-Identifier: MIT
#include <math.h>

#include "model.h"

#define MIN_FAST_RATIO 0.01

void model_features(double ipc, double miss_rate, double features[MODEL_INPUTS])
{
	features[0] = ipc;
	/* Miss rates span orders of magnitude. */
	features[1] = log1p(1000 * miss_rate);
}

static double neuron(const double *weights, const double *inputs, int count)
{
	double sum = weights[count];

	for (int i = 0; i < count; i++)
		sum += weights[i] * inputs[i];
	return sum;
}

static double relu(double value)
{
	return value > 0 ? value : 0;
}

void model_run(const struct model *model, double ipc, double miss_rate, struct model_trace *trace)
{
	const struct model_weights *weights = &model->weights;

	model_features(ipc, miss_rate, trace->input);
	for (int i = 0; i < MODEL_INPUTS; i++)
		trace->input[i] = (trace->input[i] - model->mean[i]) * model->scale[i];
	for (int i = 0; i < MODEL_FIRST; i++)
		trace->first[i] = relu(neuron(weights->first[i], trace->input, MODEL_INPUTS));
	for (int i = 0; i < MODEL_SECOND; i++)
		trace->second[i] = relu(neuron(weights->second[i], trace->first, MODEL_FIRST));
	trace->output = neuron(weights->output, trace->second, MODEL_SECOND);
}

double model_fast_ratio(const struct model *model, double ipc, double miss_rate)
{
	struct model_trace trace;

	model_run(model, ipc, miss_rate, &trace);
	return fmin(fmax(trace.output, MIN_FAST_RATIO), 1);
}
