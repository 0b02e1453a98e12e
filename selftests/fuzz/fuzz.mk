# SPDX-License-Identifier: GPL-2.0
# make fuzz [FUZZ_SECONDS=N], or fuzz-NAME for one of the C files here.

FUZZ_SECONDS ?= 20
FUZZ_BUILD := $(BUILD)/selftests/fuzz
FUZZERS := $(patsubst selftests/fuzz/%.c,%,$(wildcard selftests/fuzz/*.c))
FUZZ_SANITIZE := -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all

.PHONY: fuzz fuzz-packages $(addprefix fuzz-,$(FUZZERS))

fuzz: $(addprefix fuzz-,$(FUZZERS))

fuzz-packages: user-packages
	@scripts/install-packages clang libclang-rt-dev

$(FUZZ_BUILD)/%.o: %.c | fuzz-packages
	@mkdir -p $(@D)
	$(call say,CC)clang $(CFLAGS) $(CLI_CFLAGS) $(FUZZ_SANITIZE) -MMD -MP -c -o $@ $<

fuzz_objects = $(patsubst %,$(FUZZ_BUILD)/%.o,$1)
FUZZ_COMMON := $(call fuzz_objects,daemon/report daemon/spelling daemon/text daemon/units lib/handle)

$(FUZZ_BUILD)/config: $(call fuzz_objects,$(addprefix daemon/service/, \
	address config config_keys config_print lines))
$(FUZZ_BUILD)/hint: $(call fuzz_objects,daemon/relay/hint_line daemon/service/lines)
$(FUZZ_BUILD)/model: $(call fuzz_objects,lib/tasks/model lib/tasks/model_file)
$(FUZZ_BUILD)/rows: $(call fuzz_objects,daemon/calibrate/rows daemon/service/lines)

$(addprefix $(FUZZ_BUILD)/,$(FUZZERS)): $(FUZZ_BUILD)/%: $(FUZZ_BUILD)/selftests/fuzz/%.o $(FUZZ_COMMON)
	$(call say,LD)clang $(LDFLAGS) $(FUZZ_SANITIZE) -o $@ $^ -linih -lm

# What a run finds, and any input that fails, stays beside the program.
$(addprefix fuzz-,$(FUZZERS)): fuzz-%: $(FUZZ_BUILD)/%
	@mkdir -p $<.corpus
	$(call say,FUZZ)$< -max_total_time=$(FUZZ_SECONDS) -timeout=20 -artifact_prefix=$<. \
		-seed_inputs=selftests/fuzz/$*.seed $<.corpus >$<.log 2>&1 || \
		{ tail -n 60 $<.log; false; }
	@tail -n 1 $<.log

-include $(shell find $(FUZZ_BUILD) -name '*.d' 2>/dev/null)
