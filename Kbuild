# SPDX-License-Identifier: GPL-2.0
obj-m := hotlift.o

folders := control engine hints mm host policy
sources := $(wildcard $(folders:%=$(src)/kmod/%/*.c))
hotlift-y := kmod/main.o $(sort $(sources:$(src)/%.c=%.o))
hotlift-y += kmod/compat/imports.o kmod/compat/prototypes.o

ccflags-y := -I$(src)/kmod -I$(obj)/kmod -I$(src)/uapi -D'pr_fmt(fmt)=KBUILD_MODNAME ": " fmt'

quiet_cmd_probe = PROBE   $@
      cmd_probe = $(CONFIG_SHELL) $(src)/kmod/compat/probe.sh $(objtree) '$(HOTLIFT_UNREVIEWED)' \
		$(CC) $(filter-out -Wp$(comma)-MMD%,$(c_flags)) $(call cc-option,-ferror-limit=0) >$@

$(obj)/kmod/compat/features.h: $(objtree)/include/generated/autoconf.h $(addprefix \
		$(src)/kmod/compat/,probes.c probe.sh check-kernel.sh reviewed-releases) FORCE
	$(call if_changed,probe)

$(addprefix $(obj)/,$(hotlift-y)): | $(obj)/kmod/compat/features.h
targets += kmod/compat/features.h
