# SPDX-License-Identifier: GPL-2.0
# The BPF program is compiled once, into the command. libbpf fits it to the running kernel.

.PHONY: trace-packages

user-packages: trace-packages
trace-packages:
	@scripts/install-packages clang libbpf-dev

BPF_CC ?= clang
BPF_OBJECT := $(BUILD)/daemon/trace/moves.bpf.o

CLI_CFLAGS += -DBPF_OBJECT='"$(BPF_OBJECT)"'
CLI_LDLIBS += $(shell pkg-config --libs libbpf)

$(BPF_OBJECT): daemon/trace/moves.bpf.c | user-packages
	@mkdir -p $(@D)
	$(call say,BPF)$(BPF_CC) -target bpf -O2 -g -Wall $(if $(WERROR),-Werror) $(NO_BUILD_PATHS) \
		-Iuapi -I/usr/include/$(shell $(CC) -print-multiarch) -MMD -MP -c -o $@ $<

$(BUILD)/daemon/trace/probe.o $(BUILD)/selftests/objects/daemon/trace/probe.o: $(BPF_OBJECT)

-include $(BPF_OBJECT:.o=.d)
