# SPDX-License-Identifier: GPL-2.0
# make sim [SCENARIO=NAME] [SIM_FLAGS=--draw]   the decision code on modelled machines
# make sim-climb, make sim-constants            the same rows, under other thresholds or constants

.PHONY: sim sim-climb sim-constants

SIM_BUILD := $(BUILD)/selftests/sim
SIM := $(SIM_BUILD)/sim
SIM_OBJECTS := $(patsubst %.c,$(SIM_BUILD)/%.o,$(wildcard selftests/sim/*.c kmod/policy/*.c))
SIM_CFLAGS := $(UNIT_CFLAGS) '-DHL_CONSTANT(name, value)=extern int name;'
SCENARIOS = $(sort $(wildcard selftests/sim/scenarios/$(or $(SCENARIO),*).scenario))

$(SIM_BUILD)/%.o: %.c | user-packages
	@mkdir -p $(@D)
	$(call say,CC)$(CC) $(CFLAGS) $(SIM_CFLAGS) -MMD -MP -c -o $@ $<

$(SIM): $(SIM_OBJECTS)
	$(call say,LD)$(CC) $(LDFLAGS) -o $@ $^ -lm

-include $(SIM_OBJECTS:.o=.d)

host-programs: $(SIM)

sim: $(SIM)
	@$(SIM) $(SIM_FLAGS) $(SCENARIOS)

sim-climb sim-constants: sim-%: $(SIM)
	@$(SIM) --$* $(SIM_FLAGS) $(SCENARIOS)
