# SPDX-License-Identifier: GPL-2.0
# The rule in guest.mk links every prerequisite.

$(BUILD)/selftests/guest/task_library: $(BUILD)/libhotlift.so
$(BUILD)/selftests/guest/task_library: private LDFLAGS += -pthread -Wl,-rpath,$(abspath $(BUILD))
