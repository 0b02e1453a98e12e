# SPDX-License-Identifier: GPL-2.0
# make test-debug [SUITE=NAME]    the guest tests on the kernel of scripts/debug-kernel
# make module-debug               the module for it, for scripts/guest --kernel debug

.PHONY: test-debug module-debug

module-debug: module-packages
	+@kernel=$$(scripts/debug-kernel) && scripts/build-module "$$kernel/tree" $(BUILD)/debug
