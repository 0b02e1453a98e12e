# SPDX-License-Identifier: GPL-2.0
# The library exports neither its network nor its counters, so the command has a copy of each.

CALIBRATE_SHARED := $(addprefix $(BUILD)/lib/tasks/,model.o model_file.o pmu.o)

$(BUILD)/hotlift: $(CALIBRATE_SHARED)
$(BUILD)/hotlift: private CLI_LDLIBS += $(CALIBRATE_SHARED) -lnuma -lm
