# SPDX-License-Identifier: MIT
# The library that "hotlift run --tasks" preloads. It links to nothing but libc.

.PHONY: adapter-packages

ADAPTER := $(BUILD)/adapters/libhotlift-adapters.so
ADAPTERS += $(ADAPTER)
ADAPTER_OBJECTS := $(patsubst %.c,$(BUILD)/%.o,$(wildcard lib/adapters/*.c))
STARPU_CFLAGS = $(patsubst -I%,-isystem %,$(shell pkg-config --cflags starpu-1.3))
TIDY_CFLAGS += $(STARPU_CFLAGS)

user: $(ADAPTER)

user-packages: adapter-packages

adapter-packages:
	@scripts/install-packages libstarpu-dev

# Thread-local variables must not allocate, since malloc() reads them.
$(ADAPTER_OBJECTS): LIB_CFLAGS = $(STARPU_CFLAGS) -fvisibility=hidden -ftls-model=initial-exec

$(ADAPTER): $(ADAPTER_OBJECTS)
	@mkdir -p $(@D)
	$(call say,LD)$(CC) $(LDFLAGS) -shared -Wl,--no-undefined -o $@ $^

-include $(ADAPTER_OBJECTS:.o=.d)
