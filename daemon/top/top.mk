# SPDX-License-Identifier: GPL-2.0

.PHONY: top-packages

user-packages: top-packages
top-packages:
	@scripts/install-packages libncurses-dev

CLI_LDLIBS += $(shell pkg-config --libs ncursesw)
