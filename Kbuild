# SPDX-License-Identifier: GPL-2.0
obj-m := hotlift.o

hotlift-y := $(addprefix kmod/, \
	account.o channel.o clock.o engine.o forecast.o heatmap.o hmat.o layout.o \
	lineage.o lookout.o main.o netlink.o pass.o relief.o report.o roster.o shutter.o \
	slot.o space.o survey.o tiering.o topology.o trace.o tunables.o workload.o)
hotlift-y += $(addprefix kmod/mm/, \
	batch.o cells.o chunk_move.o chunk_walk.o confinement.o drain.o exchange.o frames.o \
	huge.o move.o node.o park.o rmap.o scan.o secondary.o shadow.o shadow_reclaim.o \
	snapshot.o soft_dirty.o split.o vet.o)
hotlift-y += $(addprefix kmod/hints/, \
	allowance.o block.o directory.o evict.o fetch.o helpers.o hint.o hints.o \
	porter.o profile.o request.o task.o ticket.o upkeep.o)
hotlift-y += $(addprefix kmod/policy/, \
	arbiter.o autosize.o backoff.o census.o cost.o curve.o entry.o evenness.o \
	exposure.o growth.o lists.o plan.o ranges.o rate.o threshold.o tiers.o watch.o)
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
