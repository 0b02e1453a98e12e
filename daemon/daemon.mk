# SPDX-License-Identifier: GPL-2.0

CLI_SOURCES := $(filter-out %.bpf.c,$(wildcard daemon/*.c daemon/*/*.c))
CLI_OBJECTS := $(CLI_SOURCES:%.c=$(BUILD)/%.o)
CLI_CFLAGS = -Idaemon
CLI_LDLIBS = $(shell pkg-config --libs json-c)

user: $(BUILD)/hotlift

$(BUILD)/daemon/%.o: daemon/%.c | user-packages
	@mkdir -p $(@D)
	$(call say,CC)$(CC) $(CFLAGS) $(CLI_CFLAGS) -MMD -MP -c -o $@ $<

$(BUILD)/hotlift: $(CLI_OBJECTS) $(BUILD)/libhotlift.so
	$(call say,LD)$(CC) $(LDFLAGS) -o $@ $(CLI_OBJECTS) -L$(BUILD) -lhotlift \
		-Wl,-rpath,'$$ORIGIN' $(CLI_LDLIBS)

-include $(CLI_OBJECTS:.o=.d)
