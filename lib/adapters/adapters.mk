# SPDX-License-Identifier: MIT
# The library that "hotlift run --tasks" preloads. It links to nothing but libc.

ADAPTER := $(BUILD)/adapters/libhotlift-adapters.so
ADAPTERS += $(ADAPTER)
# The newest release that is installed, if any. It decides what is built, so it comes first.
STARPU := $(shell $(if $(filter clean,$(MAKECMDGOALS)),,scripts/find-starpu))
STARPU_CFLAGS = $(if $(STARPU),-DHAVE_STARPU \
	$(patsubst -I%,-isystem %,$(shell pkg-config --cflags $(STARPU))))
UNBUILT_SOURCES := $(if $(STARPU),,$(wildcard lib/adapters/starpu_*.c))
ADAPTER_OBJECTS := $(patsubst %.c,$(BUILD)/%.o, \
	$(filter-out $(UNBUILT_SOURCES),$(wildcard lib/adapters/*.c)))
TIDY_CFLAGS += $(STARPU_CFLAGS)

user: $(ADAPTER)

# Thread-local variables must not allocate, since malloc() reads them.
$(ADAPTER_OBJECTS): LIB_CFLAGS = $(STARPU_CFLAGS) -fvisibility=hidden -ftls-model=initial-exec

$(ADAPTER): $(ADAPTER_OBJECTS)
	@mkdir -p $(@D)
	$(call say,LD)$(CC) $(LDFLAGS) -shared -Wl,--no-undefined -o $@ $^

-include $(ADAPTER_OBJECTS:.o=.d)
