# SPDX-License-Identifier: GPL-2.0

DEMO_KERNEL := $(or $(KERNEL),$(MAIN_SERIES))
DEMO_CLIENT := $(BUILD)/demo/redis_client

.PHONY: demo demo-programs demo-packages

demo-packages: user-packages
	@scripts/install-packages libhiredis-dev redis-server jq

lint-tidy: demo-packages

$(DEMO_CLIENT): $(wildcard scripts/demo/*.[ch]) | demo-packages
	@mkdir -p $(@D)
	$(call say,CC)$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $(filter %.c,$^) -lhiredis -lnuma

demo-programs: $(DEMO_CLIENT)

demo:
	+@scripts/quiet-make user demo-programs guest-packages module-$(DEMO_KERNEL)
	@echo "Booting Debian's Linux $(DEMO_KERNEL) in a guest with a fast and a slow node..."
	@scripts/guest --kernel $(DEMO_KERNEL) --fast 160 --slow 512 --append numa_balancing=disable \
		-- scripts/demo/run $(abspath $(BUILD)) $(DEMO_KERNEL)
