# SPDX-License-Identifier: GPL-2.0
# Included by the top-level Makefile; paths are from the top.

.PHONY: test test-all test-series unit-programs host-programs guest-programs test-programs

TEST_BUILD := $(BUILD)/selftests
# Linked statically, because the adapters' tests preload a library.
SANITIZE := -fsanitize=address,undefined -fno-sanitize-recover=all -static-libasan -static-libubsan

UNIT_CFLAGS := -Iselftests/unit/include -Ikmod -Wno-sign-compare
UNIT_PROGRAMS := $(patsubst selftests/%.c,$(TEST_BUILD)/%,$(wildcard selftests/unit/*_test.c))
POLICY_OBJECTS := $(patsubst %.c,$(TEST_BUILD)/objects/%.o,$(wildcard kmod/policy/*.c))

HOST_CFLAGS = $(CLI_CFLAGS) $(LIB_CFLAGS)
HOST_PROGRAMS := $(patsubst selftests/%.c,$(TEST_BUILD)/%,$(wildcard selftests/host/*_test.c))
# The library and the tool, with fake_module.c where the netlink socket would be.
CLIENT_OBJECTS := $(patsubst %.c,$(TEST_BUILD)/objects/%.o,selftests/host/fake_module.c \
	$(filter-out lib/request.c daemon/main.c,$(LIB_SOURCES) $(CLI_SOURCES)))

$(TEST_BUILD)/objects/kmod/%.o $(TEST_BUILD)/objects/selftests/unit/%.o: TEST_CFLAGS = $(UNIT_CFLAGS)
TEST_CFLAGS = $(HOST_CFLAGS)

$(TEST_BUILD)/objects/%.o: %.c | user-packages
	@mkdir -p $(@D)
	$(call say,CC)$(CC) $(CFLAGS) $(TEST_CFLAGS) $(if $(filter %_test.c,$<),$(KSELFTEST_CFLAGS)) \
		$(SANITIZE) -MMD -MP -c -o $@ $<

$(UNIT_PROGRAMS): $(POLICY_OBJECTS)
$(HOST_PROGRAMS): $(CLIENT_OBJECTS)
$(HOST_PROGRAMS): TEST_LDLIBS = $(LIB_LDLIBS) $(CLI_LDLIBS)

$(UNIT_PROGRAMS) $(HOST_PROGRAMS): $(TEST_BUILD)/%: $(TEST_BUILD)/objects/selftests/%.o
	@mkdir -p $(@D)
	$(call say,LD)$(CC) $(LDFLAGS) $(SANITIZE) -o $@ $^ $(TEST_LDLIBS) -lm

-include $(shell find $(TEST_BUILD)/objects -name '*.d' 2>/dev/null)
include $(wildcard selftests/*/*.mk)

host-programs: user $(UNIT_PROGRAMS) $(HOST_PROGRAMS)
test-programs: host-programs guest-programs

HOST_SUITES := unit host
unit-programs: $(UNIT_PROGRAMS)

# Both take KERNELS,SUITES, where no suite means all.
build_tests = scripts/quiet-make user $(if $2,,test-programs) $(if $(filter unit,$2),unit-programs) \
	$(if $(filter host,$2),host-programs) \
	$(if $(filter-out $(HOST_SUITES),$(or $2,all)),guest-programs guest-packages \
		$(if $(KDIR),module,$(addprefix module-,$1)))
run_tests = scripts/run-tests --build $(BUILD) $(addprefix --kernel ,$1) $(addprefix --suite ,$2) \
	$(if $(KDIR),--image $(KDIR)/arch/x86/boot/bzImage)

OTHER_SERIES = $(filter-out $(MAIN_SERIES),$(OFFERED_SERIES))

test: TEST_KERNELS = $(or $(KERNEL),$(if $(KDIR),custom,$(MAIN_SERIES)))
test-all: TEST_KERNELS = $(MAIN_SERIES) $(OTHER_SERIES)
test-debug: TEST_KERNELS = debug

test test-all test-debug:
	+@$(call build_tests,$(TEST_KERNELS),$(SUITE))
	@$(call run_tests,$(TEST_KERNELS),$(SUITE))

# What CI adds to "make test".
test-series:
	+@$(if $(OTHER_SERIES),$(call build_tests,$(OTHER_SERIES),kernel))
	@$(if $(OTHER_SERIES),$(call run_tests,$(OTHER_SERIES),kernel))
