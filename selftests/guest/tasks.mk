# SPDX-License-Identifier: GPL-2.0
# The rule in guest.mk links every prerequisite.

LIBRARY_USERS := $(addprefix $(BUILD)/selftests/guest/,task_library calibration)

$(BUILD)/selftests/guest/calibration: $(BUILD)/lib/tasks/pmu.o \
	$(addprefix $(BUILD)/daemon/,calibrate/probes.o calibrate/rows.o report.o text.o \
		service/lines.o)
$(LIBRARY_USERS): $(BUILD)/libhotlift.so
$(LIBRARY_USERS): private LDFLAGS += -pthread -Wl,--no-as-needed,-rpath,$(abspath $(BUILD))

# The example of docs/runtimes.md, built as that page says against an installed library.
EXAMPLE_DIR := $(abspath $(BUILD))/selftests/guest/runtime-example
EXAMPLE_LIBDIR := $(EXAMPLE_DIR)/root/usr/lib

guest-programs: $(EXAMPLE_DIR)/example

$(EXAMPLE_DIR)/example: docs/runtimes.md $(BUILD)/libhotlift.so | installed-files
	@rm -rf $(@D)
	+@$(MAKE) -s install DESTDIR=$(@D)/root PREFIX=/usr LIBDIR=/usr/lib >/dev/null
	@sed -n '/^```c$$/,/^```$$/{/^```/!p}' $< >$@.c
	$(call say,CC)cd $(@D) && PKG_CONFIG_SYSROOT_DIR=$(@D)/root \
		PKG_CONFIG_PATH=$(EXAMPLE_LIBDIR)/pkgconfig \
		sh -ec "$$(grep '^cc ' $(CURDIR)/$<) -Wall -Wextra -Werror"
