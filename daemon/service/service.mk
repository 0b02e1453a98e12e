# SPDX-License-Identifier: GPL-2.0

CLI_LDLIBS += -linih -lmicrohttpd -pthread

.PHONY: service-packages

user-packages: service-packages

service-packages:
	@scripts/install-packages libinih-dev libmicrohttpd-dev
