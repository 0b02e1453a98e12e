# SPDX-License-Identifier: GPL-2.0
# Programs for the adapters' tests, and a copy of the adapters beside a recording libhotlift.

.PHONY: adapter-test-packages

SUBJECTS := $(TEST_BUILD)/adapters
SUBJECT_FILES := $(addprefix $(SUBJECTS)/,openmp-gcc openmp-clang openmp-gcc.so openmp-clang.so \
	plugin.so parent.so $(if $(STARPU),starpu) plugin_host libhotlift.so.0 preload/$(notdir $(ADAPTER)))
SUBJECT_SOURCES := selftests/adapters
OPENMP_SUBJECT := $(SUBJECT_SOURCES)/openmp.c $(SUBJECT_SOURCES)/subject.h
# A package's CFLAGS may hold options that only one of the compilers knows.
SUBJECT_CFLAGS := -O1 -g -std=gnu11 -D_GNU_SOURCE -Wall -Wextra -Wno-unused-parameter \
	$(if $(WERROR),-Werror)

adapter-test-packages: user-packages
	@scripts/install-packages clang libomp-dev

$(SUBJECTS)/openmp-gcc $(SUBJECTS)/openmp-clang: $(SUBJECTS)/openmp-%: $(OPENMP_SUBJECT) \
		| adapter-test-packages
	@mkdir -p $(@D)
	$(call say,CC)$* $(SUBJECT_CFLAGS) -fopenmp -o $@ $< -lnuma

$(SUBJECTS)/openmp-%.so: $(OPENMP_SUBJECT) | adapter-test-packages
	@mkdir -p $(@D)
	$(call say,CC)$* $(SUBJECT_CFLAGS) -fopenmp -shared -fPIC -o $@ $< -lnuma

$(SUBJECTS)/plugin.so: $(SUBJECT_SOURCES)/plugin.c $(SUBJECT_SOURCES)/subject.h | user-packages
	@mkdir -p $(@D)
	$(call say,CC)gcc $(SUBJECT_CFLAGS) -fopenmp -shared -fPIC -o $@ $<

# It links the runtime on behalf of a library that does not.
$(SUBJECTS)/parent.so: $(SUBJECT_SOURCES)/plugin.c $(SUBJECT_SOURCES)/subject.h | user-packages
	@mkdir -p $(@D)
	$(call say,CC)gcc $(SUBJECT_CFLAGS) -fopenmp -c -fPIC -o $(@D)/child.o $< && \
		gcc -shared -o $(@D)/libchild.so $(@D)/child.o && \
		gcc -shared -o $@ -Wl,--no-as-needed,-rpath,'$$ORIGIN' -L$(@D) -lchild -lgomp

$(SUBJECTS)/starpu: $(SUBJECT_SOURCES)/starpu.c $(SUBJECT_SOURCES)/subject.h | user-packages
	@mkdir -p $(@D)
	$(call say,CC)$(CC) $(SUBJECT_CFLAGS) $(STARPU_CFLAGS) -o $@ $< -l$(STARPU) -lnuma

$(SUBJECTS)/plugin_host: $(SUBJECT_SOURCES)/plugin_host.c | user-packages
	@mkdir -p $(@D)
	$(call say,CC)$(CC) $(SUBJECT_CFLAGS) -o $@ $<

$(SUBJECTS)/libhotlift.so.0: $(SUBJECT_SOURCES)/recorder.c lib/hotlift_tasks.h | user-packages
	@mkdir -p $(@D)
	$(call say,CC)$(CC) $(SUBJECT_CFLAGS) -Ilib -shared -fPIC -o $@ $<

$(SUBJECTS)/preload/%: $(BUILD)/adapters/%
	@install -D $< $@

$(TEST_BUILD)/objects/selftests/host/adapters_test.o $(TEST_BUILD)/guest/adapters.o: \
	private override CFLAGS += $(if $(STARPU),-DHAVE_STARPU)
$(TEST_BUILD)/host/adapters_test guest-programs: | $(SUBJECT_FILES)
$(TEST_BUILD)/host/inference_test: $(patsubst %,$(TEST_BUILD)/objects/lib/adapters/%.o, \
	arrays grid kinds layout ranges)
