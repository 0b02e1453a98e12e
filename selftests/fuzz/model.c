// SPDX-License-Identifier: GPL-2.0
#include "fuzz.h"
#include "tasks/model.h"

static void check_round_trip(const struct model *model)
{
	char text[MODEL_MAX_BYTES], why[128];
	FILE *out = fmemopen(text, sizeof(text), "w");
	struct model again;

	model_print(model, out);
	fclose(out);
	assert(!model_parse(text, strlen(text), &again, why, sizeof(why)));
	assert(!memcmp(model, &again, sizeof(again)));
}

int LLVMFuzzerTestOneInput(const char *data, size_t size)
{
	struct model model;
	char why[128] = "";
	double ratio;

	if (model_parse(data, size, &model, why, sizeof(why))) {
		assert(*why);
		return 0;
	}
	ratio = model_fast_ratio(&model, 0.5, 0.01);
	assert(ratio > 0 && ratio <= 1);
	check_round_trip(&model);
	return 0;
}
