# SPDX-License-Identifier: GPL-2.0

LINTERS := format checkpatch shell warnings tidy bench modules
LINT_BUILD := $(BUILD)/lint

.PHONY: lint format lint-packages list-linters $(addprefix lint-,$(LINTERS))

SOURCE_FOLDERS := $(wildcard .ci completion daemon debian kmod lib man scripts selftests uapi)
C_FILES = $(sort $(shell find $(SOURCE_FOLDERS) -name '*.[ch]'))
SHELL_FILES = $(sort $(shell grep -rlE '^.(!/bin/(ba|busybox )?sh| shellcheck shell=)' $(SOURCE_FOLDERS)))
KERNEL_C_FILES = $(filter kmod/% uapi/%,$(C_FILES))
USER_C_FILES = $(filter-out $(KERNEL_C_FILES),$(C_FILES))
TIDY_FILES = $(filter-out %.bpf.c $(UNBUILT_SOURCES),$(filter lib/%.c daemon/%.c scripts/%.c,$(C_FILES)))

IN_PARALLEL := xargs -P $$(nproc) -n 32
CHECKPATCH = $(KERNEL_TOOLS)/scripts/checkpatch.pl --no-tree --strict --terse --show-types \
	--no-summary --file
# clang-format decides where lines break and how they align.
CHECKPATCH_IGNORE := OPEN_ENDED_LINE PARENTHESIS_ALIGNMENT
# Iterators must reuse their arguments.
CHECKPATCH_IGNORE += MACRO_ARG_REUSE
# These misread lists of macros, macros that define things, and hl_kernel(name)(...).
CHECKPATCH_IGNORE += COMPLEX_MACRO MACRO_ARG_UNUSED MULTISTATEMENT_MACRO_USE_DO_WHILE \
	TRAILING_SEMICOLON UNNECESSARY_PARENTHESES
# These take a local pointer to a lock for a lock, and ACPI's names for ours.
CHECKPATCH_IGNORE += UNCOMMENTED_DEFINITION CAMELCASE
# These recommend what only the kernel has.
CHECKPATCH_IGNORE_USER := ARRAY_SIZE BIT_MACRO PREFER_DEFINED_ATTRIBUTE_MACRO \
	PREFER_KERNEL_TYPES SSCANF_TO_KSTRTO SPLIT_STRING STRCPY STRNCPY VOLATILE
# These misread OpenMP's array sections and typeof(&f). clang-format checks the spaces.
CHECKPATCH_IGNORE_USER += BRACKET_SPACE SPACING

lint: $(addprefix lint-,$(LINTERS))

list-linters:
	@echo $(LINTERS)

lint-packages: user-packages
	@scripts/install-packages clang-format clang-tidy perl shellcheck sparse

format: lint-packages
	@clang-format -i $(C_FILES)

lint-format: lint-packages
	@clang-format --dry-run --Werror $(C_FILES)

lint-checkpatch: lint-packages
	@echo $(KERNEL_C_FILES) | $(IN_PARALLEL) $(CHECKPATCH) \
		$(addprefix --ignore ,$(CHECKPATCH_IGNORE))
	@echo $(USER_C_FILES) | $(IN_PARALLEL) $(CHECKPATCH) \
		$(addprefix --ignore ,$(CHECKPATCH_IGNORE) $(CHECKPATCH_IGNORE_USER))

lint-shell: lint-packages
	@shellcheck --external-sources $(SHELL_FILES)

# CI builds afresh in BUILD itself, so that the tests need not build again.
lint-warnings:
	@$(MAKE) -s $(if $(SHARE_BUILD),-B,BUILD=$(LINT_BUILD)) WERROR=1 \
		test-programs bench-programs demo-programs

# One file at a time, since clang-tidy 14 misses va_start() after its first.
lint-tidy: lint-packages
	@printf '%s\n' $(TIDY_FILES) | xargs -P $$(nproc) -I FILE \
		clang-tidy --quiet FILE -- $(CFLAGS) $(LIB_CFLAGS) $(CLI_CFLAGS) $(TIDY_CFLAGS) -fno-caret-diagnostics

lint-modules:
	+@$(MAKE) --no-print-directory $(addprefix lint-module-,$(OFFERED_SERIES))

lint-module-%: lint-packages module-packages
	+@scripts/check-module $* $(if $(SHARE_BUILD),$(BUILD),$(LINT_BUILD))/$*
