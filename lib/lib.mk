# SPDX-License-Identifier: MIT

LIB_SONAME := libhotlift.so.0
LIB_SOURCES := $(wildcard lib/*.c lib/tasks/*.c)
LIB_OBJECTS := $(LIB_SOURCES:%.c=$(BUILD)/%.o)
# Records are filled in through void pointers.
LIB_CFLAGS = -fno-strict-aliasing $(patsubst -I%,-isystem %,$(shell pkg-config --cflags libnl-genl-3.0))
LIB_LDLIBS = $(shell pkg-config --libs libnl-genl-3.0 numa) -lm -pthread

user: $(BUILD)/libhotlift.so

$(BUILD)/lib/%.o: lib/%.c | user-packages
	@mkdir -p $(@D)
	$(call say,CC)$(CC) $(CFLAGS) $(LIB_CFLAGS) -fPIC -MMD -MP -c -o $@ $<

$(BUILD)/$(LIB_SONAME): $(LIB_OBJECTS) lib/libhotlift.map
	$(call say,LD)$(CC) $(LDFLAGS) -shared -Wl,-soname,$(LIB_SONAME),--no-undefined \
		-Wl,--version-script,lib/libhotlift.map -o $@ $(LIB_OBJECTS) $(LIB_LDLIBS)

$(BUILD)/libhotlift.so: $(BUILD)/$(LIB_SONAME)
	@ln -sf $(LIB_SONAME) $@

-include $(LIB_OBJECTS:.o=.d)
