# SPDX-License-Identifier: GPL-2.0

.PHONY: view-test-packages

guest-test-packages: view-test-packages

view-test-packages:
	@scripts/install-packages binutils libxml2-utils tmux

$(BUILD)/selftests/host/heatmap_test: | view-test-packages
