# SPDX-License-Identifier: GPL-2.0

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
MANDIR ?= $(DATADIR)/man
UNITDIR ?= $(PREFIX)/lib/systemd/system
# The daemon looks in /etc, but an installation in a private prefix stays inside it.
SYSCONFDIR ?= $(if $(filter /usr /usr/local,$(PREFIX:/=)),/etc,$(PREFIX)/etc)

INSTALL_SETTINGS := BUILD VERSION LIB_SONAME ADAPTERS MAN_PAGES DESTDIR PREFIX BINDIR LIBDIR \
	INCLUDEDIR DATADIR MANDIR UNITDIR SYSCONFDIR
quote = '$(subst ','\'',$1)'
install_files = $(foreach name,$(INSTALL_SETTINGS),$(name)=$(call quote,$($(name)))) \
	scripts/install-files

.PHONY: install uninstall installed-files install-packages

install-packages:
	@scripts/install-packages patchelf

installed-files: user $(ADAPTERS) man

install: installed-files install-packages
	@$(install_files) install

uninstall:
	@$(install_files) uninstall
