# SPDX-License-Identifier: GPL-2.0
#
# make bench          run what is missing from BENCH_RESULTS, and write a report there
#                     ROW=, CONTENDER= (both comma-separated), REPEATS=, KERNEL= narrow it
# make bench-tasks    the same for the task rows alone, once each
# make bench-rows     meter single tasks afresh, for the trainer's test
# make bench-scale    large footprints, unmetered; CASE= and REPEATS= narrow it
# make bench-report   refresh the tables and the chart in docs/ from BENCH_RESULTS
# make bench-programs the meter and the workloads alone
# make bench-test     host tests of the report's arithmetic
# make lint-bench     those, and the Python linters

.PHONY: bench bench-scale bench-report bench-programs bench-packages bench-test lint-bench
.PHONY: bench-tasks bench-rows

BENCH_RESULTS ?= $(BUILD)/bench/results
BENCH_KERNEL := $(or $(KERNEL),$(MAIN_SERIES))
BENCH_DIR := selftests/bench
BENCH := $(BENCH_DIR)/bench
BENCH_OPTIONS = --build $(BUILD) --results $(BENCH_RESULTS) --kernel $(BENCH_KERNEL) \
	$(if $(REPEATS),--repeats $(REPEATS))
BENCH_CELLS = $(if $(ROW),--row $(ROW)) $(if $(CONTENDER),--contender $(CONTENDER))

# Instructions are part of every figure, so the optimisation level is fixed.
BENCH_CFLAGS = $(CFLAGS) -O2 -Wno-unused-parameter
BENCH_HEADERS := $(wildcard $(BENCH_DIR)/*.h $(BENCH_DIR)/*/*.h)
BENCH_WINDOWED := $(addprefix $(BUILD)/bench/,pattern_load redis_load postgres_load)
BENCH_TASKS := $(patsubst $(BENCH_DIR)/%.c,$(BUILD)/bench/%,$(wildcard $(BENCH_DIR)/tasks/*.c))

bench-packages:
	@scripts/install-packages gcc libc6-dev python3 libpq-dev redis-server postgresql \
		libnuma-dev libblas3
	@scripts/install-packages --if-offered starpu-examples

QEMU_MAJOR = $(shell qemu-system-x86_64 --version | sed -n '1s/[^0-9]*version \([0-9]*\).*/\1/p')

$(BUILD)/bench/meter.so: $(BENCH_DIR)/meter.c $(BENCH_HEADERS) \
		$(shell command -v qemu-system-x86_64) | bench-packages guest-packages
	@mkdir -p $(@D)
	$(call say,CC)$(CC) $(BENCH_CFLAGS) -DQEMU_MAJOR=$(QEMU_MAJOR) -shared -fPIC -o $@ $<

$(BUILD)/bench/%_load: $(BENCH_DIR)/workloads/%_load.c $(BENCH_DIR)/workloads/options.c \
		$(BENCH_HEADERS) | bench-packages
	@mkdir -p $(@D)
	$(call say,CC)$(CC) $(BENCH_CFLAGS) -o $@ $(filter %.c,$^) -lm $(BENCH_LIBRARIES)

$(BENCH_WINDOWED): $(addprefix $(BENCH_DIR)/workloads/,windows.c footprint.c)
$(BUILD)/bench/postgres_load: BENCH_LIBRARIES = -isystem /usr/include/postgresql -lpq
$(BUILD)/bench/scale_load: $(BENCH_DIR)/workloads/latency_probe.c
$(BUILD)/bench/scale_load: BENCH_LIBRARIES = -pthread

# By GCC, whose idle threads sleep. The meter would count another runtime's spinning.
$(BENCH_TASKS): $(BUILD)/bench/%: $(BENCH_DIR)/%.c $(BENCH_DIR)/workloads/options.c \
		$(BENCH_HEADERS) | bench-packages
	@mkdir -p $(@D)
	$(call say,CC)gcc $(BENCH_CFLAGS) -march=x86-64-v3 -fopenmp -o $@ $(filter %.c,$^) -lm

$(BUILD)/bench/tasks/probe.so: $(wildcard $(BENCH_DIR)/probe/*.c) $(BENCH_HEADERS) | bench-packages
	@mkdir -p $(@D)
	$(call say,CC)$(CC) $(BENCH_CFLAGS) -shared -fPIC -o $@ $(filter %.c,$^) -lnuma

bench-programs: $(BUILD)/bench/meter.so $(BENCH_WINDOWED) $(BUILD)/bench/scale_load \
	$(BENCH_TASKS) $(BUILD)/bench/tasks/probe.so

bench: bench-programs user module-$(BENCH_KERNEL)
	@$(BENCH) run $(BENCH_OPTIONS) $(BENCH_CELLS)

bench-tasks: bench-programs user module-$(BENCH_KERNEL)
	@$(BENCH) tasks $(BENCH_OPTIONS) $(BENCH_CELLS)

bench-rows: bench-programs
	@$(BENCH) rows --build $(BUILD) --kernel $(BENCH_KERNEL) selftests/host/data/meter.rows

bench-scale: bench-programs user module-$(BENCH_KERNEL)
	@$(BENCH) scale $(BENCH_OPTIONS) $(if $(CASE),--case $(CASE))

bench-report:
	@scripts/install-packages python3
	@$(BENCH) report --results $(BENCH_RESULTS) --update docs/benchmark.md docs/task-benchmark.md

bench-test:
	@scripts/install-packages python3
	@$(BENCH_DIR)/test_report.py

lint-bench: bench-test
	@scripts/install-packages mypy flake8
	@mypy --strict --cache-dir $(BUILD)/bench/mypy $(BENCH) $(BENCH_DIR)/driver $(BENCH_DIR)/*.py
	@flake8 --max-line-length 100 $(BENCH) $(BENCH_DIR)
