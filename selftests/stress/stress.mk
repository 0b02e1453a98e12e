# SPDX-License-Identifier: GPL-2.0
#
# make test-outside   the kernel's mm selftests and stress-ng, without the module and with it
#                     CASE= picks one of those in outside.c
# make soak           SOAK_MINUTES (20) of moves amid forks, kills, hints and reloads; takes SEED=
#
# Both take KERNEL=SERIES or debug.

.PHONY: test-outside soak stress-programs

SOAK_MINUTES ?= 20
STRESS_KERNEL := $(or $(KERNEL),$(MAIN_SERIES))
STRESS_BUILD := $(BUILD)/selftests/stress
STRESS_PROGRAMS := $(STRESS_BUILD)/outside $(STRESS_BUILD)/soak
STRESS_GUEST = scripts/guest --kernel $(STRESS_KERNEL) --cpus 4 --job $(STRESS_BUILD)/$@.job \
	--qemu-arg -readconfig --qemu-arg selftests/guest/drives.cfg
STRESS_ENV = env HOTLIFT_KO=$(abspath $(BUILD)/$(STRESS_KERNEL)/hotlift.ko) \
	HOTLIFT=$(abspath $(BUILD)/hotlift) $(if $(SEED),SEED=$(SEED))
PREPARE := $(BUILD)/selftests/guest/prepare

$(STRESS_BUILD)/%.o: selftests/stress/%.c | guest-test-packages
	@mkdir -p $(@D)
	$(call say,CC)$(CC) $(CFLAGS) $(KSELFTEST_CFLAGS) -MMD -MP -c -o $@ $<

$(STRESS_BUILD)/outside: $(STRESS_BUILD)/agitator.o $(STRESS_BUILD)/verdicts.o
$(STRESS_BUILD)/soak: $(STRESS_BUILD)/mischief.o

$(STRESS_PROGRAMS): %: %.o $(GUEST_SUPPORT)
	$(call say,LD)$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ -lnuma

-include $(wildcard $(STRESS_BUILD)/*.d)

stress-programs: $(STRESS_PROGRAMS)
# So that they keep building, though "make test" does not run them.
test-programs: stress-programs

test-outside: $(STRESS_BUILD)/outside $(PREPARE) user module-$(STRESS_KERNEL)
	@scripts/install-packages stress-ng
	@selftests=$$(selftests/stress/build-mm-selftests) && \
		$(STRESS_GUEST) --fast 768 --slow 1280 --timeout 14400 -- \
		$(STRESS_ENV) MM_SELFTESTS="$$selftests" $(PREPARE) $< $(addprefix -v ,$(CASE))

soak: $(STRESS_BUILD)/soak $(PREPARE) user module-$(STRESS_KERNEL)
	@$(STRESS_GUEST) --fast 256 --slow 768 --timeout $$((1200 + 300 * $(SOAK_MINUTES))) -- \
		$(STRESS_ENV) SOAK_MINUTES=$(SOAK_MINUTES) $(PREPARE) $<
