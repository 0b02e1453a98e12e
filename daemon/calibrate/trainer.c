// SPDX-License-Identifier: GPL-2.0
/* Adam on small batches, for the relative error of the all-fast time. */
#include <math.h>
#include <stdlib.h>

#include "report.h"
#include "trainer.h"

#define STEPS 3000
#define BATCH 16
#define FIRST_RATE 0.01
#define MOMENTUM_DECAY 0.9
#define SQUARES_DECAY 0.999
/* Pulls weights to 0, which keeps the network tame where no row has been. */
#define WEIGHT_DECAY 0.1
/* An error beyond this pulls no harder, so that one wild row cannot spoil a model. */
#define ERROR_CLIP 0.1
#define MIN_VARIANCE 0.0001
#define MIN_SQUARES 0.000000000001
#define WEIGHT_COUNT (sizeof(struct model_weights) / sizeof(double))

struct example {
	double ipc, miss_rate, fast_ratio;
};

union weights {
	struct model_weights layers;
	double all[WEIGHT_COUNT];
};

struct training {
	struct example *examples;
	size_t count;
	unsigned short seed[3];
	union weights weights, momentum, squares;
};

static struct example example_of(const struct training_row *row)
{
	return (struct example){
		.ipc = (double)row->instructions / row->slow_cycles,
		.miss_rate = (double)row->misses / row->instructions,
		.fast_ratio = (double)row->fast_cycles / row->slow_cycles,
	};
}

static void standardise(const struct training *training, struct model *model)
{
	for (int input = 0; input < MODEL_INPUTS; input++) {
		double mean = 0, squares = 0, features[MODEL_INPUTS];

		for (size_t i = 0; i < training->count; i++) {
			model_features(training->examples[i].ipc, training->examples[i].miss_rate,
				       features);
			mean += features[input] / training->count;
			squares += features[input] * features[input] / training->count;
		}
		model->mean[input] = mean;
		model->scale[input] = 1 / sqrt(fmax(squares - mean * mean, MIN_VARIANCE));
	}
}

/* Every neuron starts active and nearly linear, since one that starts dead never learns. */
static void initialise(struct training *training)
{
	struct model_weights *layers = &training->weights.layers;

	for (size_t i = 0; i < WEIGHT_COUNT; i++)
		training->weights.all[i] = (erand48(training->seed) - 0.5) / 2;
	for (int i = 0; i < MODEL_FIRST; i++)
		layers->first[i][MODEL_INPUTS] += 0.5;
	for (int i = 0; i < MODEL_SECOND; i++)
		layers->second[i][MODEL_FIRST] += 1;
}

static void add_to_neuron(double *gradient, const double *inputs, int count, double slope)
{
	for (int i = 0; i < count; i++)
		gradient[i] += slope * inputs[i];
	gradient[count] += slope;
}

static void add_gradient(const struct model *model, const struct example *example,
			 struct model_weights *gradient)
{
	double error, slope, first_slopes[MODEL_FIRST] = { 0 };
	struct model_trace trace;

	model_run(model, example->ipc, example->miss_rate, &trace);
	error = trace.output / example->fast_ratio - 1;
	slope = fmin(fmax(error, -ERROR_CLIP), ERROR_CLIP) / fmax(example->fast_ratio, 0.01);

	add_to_neuron(gradient->output, trace.second, MODEL_SECOND, slope);
	for (int i = 0; i < MODEL_SECOND; i++) {
		double second_slope = trace.second[i] > 0 ? slope * model->weights.output[i] : 0;

		add_to_neuron(gradient->second[i], trace.first, MODEL_FIRST, second_slope);
		for (int j = 0; j < MODEL_FIRST; j++)
			first_slopes[j] += second_slope * model->weights.second[i][j];
	}
	for (int i = 0; i < MODEL_FIRST; i++) {
		if (trace.first[i] > 0)
			add_to_neuron(gradient->first[i], trace.input, MODEL_INPUTS,
				      first_slopes[i]);
	}
}

static void descend(struct training *training, const union weights *gradient, int step)
{
	double rate = FIRST_RATE * (STEPS - step) / STEPS;
	double momentum_scale = 1 / (1 - pow(MOMENTUM_DECAY, step + 1));
	double squares_scale = 1 / (1 - pow(SQUARES_DECAY, step + 1));

	for (size_t i = 0; i < WEIGHT_COUNT; i++) {
		double *momentum = &training->momentum.all[i], *squares = &training->squares.all[i];
		double slope = gradient->all[i], *weight = &training->weights.all[i];

		*momentum += (1 - MOMENTUM_DECAY) * (slope - *momentum);
		*squares += (1 - SQUARES_DECAY) * (slope * slope - *squares);
		*weight -= rate * (*momentum * momentum_scale /
					   sqrt(*squares * squares_scale + MIN_SQUARES) +
				   WEIGHT_DECAY * *weight);
	}
}

void trainer_fit(const struct rows *rows, size_t left_out, struct model *model)
{
	struct training training = {
		.examples = report_if_null(calloc(rows->count, sizeof(struct example))),
		.seed = { 1, 2, 3 },
	};

	for (size_t i = 0; i < rows->count; i++) {
		if (rows->rows[i].workload != left_out)
			training.examples[training.count++] = example_of(&rows->rows[i]);
	}
	standardise(&training, model);
	initialise(&training);
	for (int step = 0; step < STEPS; step++) {
		union weights gradient = { .all = { 0 } };

		model->weights = training.weights.layers;
		for (int i = 0; i < BATCH; i++) {
			size_t chosen = erand48(training.seed) * training.count;

			add_gradient(model, &training.examples[chosen], &gradient.layers);
		}
		descend(&training, &gradient, step);
	}
	model->weights = training.weights.layers;
	free(training.examples);
}

double trainer_error(const struct rows *rows, size_t workload, const struct model *model)
{
	double sum = 0, count = 0;

	for (size_t i = 0; i < rows->count; i++) {
		struct example example = example_of(&rows->rows[i]);

		if (rows->rows[i].workload != workload)
			continue;
		sum += fabs(model_fast_ratio(model, example.ipc, example.miss_rate) /
				    example.fast_ratio -
			    1);
		count++;
	}
	return sum / count;
}
