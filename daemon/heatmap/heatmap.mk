# SPDX-License-Identifier: GPL-2.0

CLI_LDLIBS += -lm
