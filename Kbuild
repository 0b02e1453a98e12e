# SPDX-License-Identifier: GPL-2.0
obj-m := hotlift.o

hotlift-y := $(addprefix kmod/, \
	account.o channel.o clock.o engine.o forecast.o heatmap.o hmat.o layout.o \
	lineage.o lookout.o main.o netlink.o pass.o relief.o report.o roster.o shutter.o \
	slot.o space.o survey.o tiering.o topology.o trace.o tunables.o workload.o)
hotlift-y += $(addprefix kmod/mm/, \
	batch.o cells.o chunk_move.o chunk_walk.o exchange.o fence.o frames.o \
	huge.o move.o node.o park.o scan.o shadow.o snapshot.o soft_dirty.o vet.o)
hotlift-y += $(addprefix kmod/hints/, \
	allowance.o block.o directory.o evict.o fetch.o helpers.o hint.o hints.o \
	porter.o profile.o request.o task.o ticket.o upkeep.o)
hotlift-y += $(addprefix kmod/policy/, \
	arbiter.o autosize.o backoff.o census.o cost.o curve.o entry.o evenness.o \
	exposure.o growth.o lists.o plan.o ranges.o rate.o threshold.o tiers.o watch.o)
hotlift-y += kmod/compat/imports.o

ccflags-y := -I$(src)/kmod -I$(src)/uapi -D'pr_fmt(fmt)=KBUILD_MODNAME ": " fmt'
