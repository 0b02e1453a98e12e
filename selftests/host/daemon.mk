# SPDX-License-Identifier: GPL-2.0

.PHONY: prometheus

prometheus:
	@scripts/install-packages jq
	@scripts/fetch-prometheus >/dev/null

DAEMON_TESTS := $(addprefix $(TEST_BUILD)/host/,daemon_test metrics_test relay_test)

# See daemon_rig.h.
$(DAEMON_TESTS): override LDFLAGS += \
	-Wl,--wrap=balancing_stop,--wrap=balancing_restore,--wrap=presence_of_module
$(DAEMON_TESTS): $(TEST_BUILD)/objects/selftests/host/daemon_rig.o
$(TEST_BUILD)/host/metrics_test: | prometheus
