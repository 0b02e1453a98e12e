# SPDX-License-Identifier: GPL-2.0

.PHONY: manual-test-packages

manual-test-packages:
	@scripts/install-packages bash-completion groff-base

$(TEST_BUILD)/host/install_test: | installed-files install-packages
$(TEST_BUILD)/host/manual_test: | man manual-test-packages
# It finds each command by its symbol.
$(TEST_BUILD)/host/manual_test: private override LDFLAGS += -rdynamic
$(TEST_BUILD)/host/scripts_test: | guest-packages
