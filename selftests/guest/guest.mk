# SPDX-License-Identifier: GPL-2.0
# Each C file here is a program; support/ is linked into all of them.

GUEST_BUILD := $(BUILD)/selftests/guest
GUEST_PROGRAMS := $(patsubst selftests/guest/%.c,$(GUEST_BUILD)/%,$(wildcard selftests/guest/*.c))
GUEST_SUPPORT := $(patsubst selftests/guest/%.c,$(GUEST_BUILD)/%.o, \
	$(wildcard selftests/guest/support/*.c))

.PHONY: guest-programs guest-test-packages

guest-programs: $(GUEST_PROGRAMS)

guest-test-packages: user-packages
	@scripts/install-packages e2fsprogs jq mount procps

$(GUEST_BUILD)/%.o: selftests/guest/%.c | guest-test-packages
	@mkdir -p $(@D)
	$(call say,CC)$(CC) $(CFLAGS) $(KSELFTEST_CFLAGS) -MMD -MP -c -o $@ $<

$(GUEST_PROGRAMS): %: %.o $(GUEST_SUPPORT)
	$(call say,LD)$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ -lnuma

-include $(GUEST_PROGRAMS:=.d) $(GUEST_SUPPORT:.o=.d)
