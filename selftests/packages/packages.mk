# SPDX-License-Identifier: GPL-2.0

.PHONY: test-packages test-clone

AWAIT_HINT := $(TEST_BUILD)/packages/await_hint

test-programs: $(AWAIT_HINT)

$(AWAIT_HINT): selftests/packages/await_hint.c $(GUEST_SUPPORT)
	@mkdir -p $(@D)
	$(call say,CC)$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ -lnuma

PACKAGE_KERNEL := $(or $(KERNEL),$(MAIN_SERIES))

# Compiling under emulation takes most of the time. PREBUILT=1 leaves that out.
test-packages: deb $(GUEST_BUILD)/await_promotion $(AWAIT_HINT) module-$(PACKAGE_KERNEL)
	@scripts/install-packages git lintian
	@selftests/packages/run $(BUILD) $(PACKAGE_KERNEL) $(if $(PREBUILT),prebuilt)

# As a newcomer meets the project: only what is committed, and nothing built.
test-clone:
	@scripts/install-packages git
	@clone=$$(mktemp -d) && trap 'rm -rf "$$clone"' EXIT && \
		git clone --quiet "file://$(CURDIR)" "$$clone" && \
		env -u MAKEFLAGS -u BUILD make --no-print-directory -C "$$clone" demo
