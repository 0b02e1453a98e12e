# SPDX-License-Identifier: GPL-2.0
#
# make [KERNEL=SERIES]       the library, the tool and the module
# make module                the module alone; KDIR=TREE KERNEL=NAME for any tree
# make test [SUITE=NAME]     host tests, and guest tests on 6.12 or KERNEL
# make test-all              the same on every series
# make demo                  tier a Redis server in a guest
# make install, uninstall    all but the module, under PREFIX and DESTDIR
# make deb                   Debian packages; make test-packages tries them in a guest
# make lint, format, clean
#
# Everything is written under BUILD.

BUILD ?= build
export HOTLIFT_BUILD := $(abspath $(BUILD))
# Those that the module was read against, and the one that Debian 12 and 13 both have.
SERIES := $(shell sed -n 's/^\([0-9]*\.[0-9]*\)\..*/\1/p' kmod/compat/reviewed-releases)
MAIN_SERIES := 6.12
VERSION := $(shell sed -n 's/.*define HOTLIFT_VERSION "\(.*\)"/\1/p' uapi/hotlift_version.h)

.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
.PHONY: all user module user-packages module-packages guest-packages clean

# $(call once,NAME,COMMAND): runs COMMAND when NAME is first used, not on every make.
once = $(eval $1 := $$(shell $2))$(or $($1),$(error "$2" failed))

# Starts a recipe line: prints a short label in its place, unless V=1.
say = $(if $(V),,@printf '  %-7s %s\n' $1 $@;)

KERNEL_TOOLS = $(call once,KERNEL_TOOLS,scripts/fetch-kernel tools)
OFFERED_SERIES = $(call once,OFFERED_SERIES,scripts/fetch-kernel offered $(SERIES))

NO_BUILD_PATHS := -ffile-prefix-map=$(CURDIR)=. -ffile-prefix-map=$(abspath $(BUILD))=build
CFLAGS ?= -O2 -g
override CFLAGS += -std=gnu11 -D_GNU_SOURCE -Wall -Wextra $(if $(WERROR),-Werror) \
	-I$(CURDIR)/uapi -I$(CURDIR)/lib $(CPPFLAGS) $(NO_BUILD_PATHS)
KSELFTEST_CFLAGS = -isystem $(KERNEL_TOOLS)/selftests -Wno-unused-parameter -Wno-sign-compare
LIBHOTLIFT_LDLIBS = -L$(BUILD) -lhotlift -Wl,-rpath,$(abspath $(BUILD))

all: user module

user-packages:
	@scripts/install-packages gcc libc6-dev pkgconf libnl-genl-3-dev libnuma-dev libjson-c-dev

include lib/lib.mk daemon/daemon.mk $(wildcard lib/*/*.mk daemon/*/*.mk)

module-packages:
	@scripts/install-packages gcc pahole

guest-packages:
	@scripts/guest --install-packages

RUNNING_RELEASE := $(shell uname -r)
RUNNING_SERIES := $(shell uname -r | cut -d. -f1,2)
RUNNING_TREE := /lib/modules/$(RUNNING_RELEASE)/build

ifdef KDIR
module: module-packages
	+@scripts/build-module $(KDIR) $(BUILD)/$(or $(KERNEL),custom)
else ifdef KERNEL
module: module-$(KERNEL)
else ifneq ($(wildcard $(RUNNING_TREE)/Makefile),)
module: module-packages
	+@scripts/build-module $(RUNNING_TREE) $(BUILD)/$(RUNNING_SERIES)
else
module: | $(filter user,$(if $(filter module,$(MAKECMDGOALS)),,user))
	@echo "No module was built: the running kernel has no headers at $(RUNNING_TREE)."
	@echo "Install linux-headers-$(RUNNING_RELEASE), or build for one of Debian's kernels"
	@echo "with 'make KERNEL=SERIES', for one of: $(SERIES)."
	@$(if $(filter module,$(MAKECMDGOALS)),false)
endif

module-%: module-packages
	+@tree=$$(scripts/fetch-kernel headers $*) && scripts/build-module "$$tree" $(BUILD)/$*

include man/man.mk debian/deb.mk selftests/Makefile scripts/demo/demo.mk $(wildcard scripts/*.mk)

clean:
	rm -rf $(BUILD)
