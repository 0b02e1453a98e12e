# SPDX-License-Identifier: GPL-2.0

CLI_CFLAGS += -DREVIEWED_SERIES='"$(SERIES)"'

$(addsuffix /daemon/doctor/check_kernel.o,$(BUILD) $(BUILD)/selftests/objects): \
	kmod/compat/reviewed-releases
