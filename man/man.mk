# SPDX-License-Identifier: GPL-2.0
# The pages are made from the command's help and from docs/, so they cannot drift.

MAN_PAGES := $(addprefix $(BUILD)/man/,hotlift.1 libhotlift.3 hotlift.conf.5 hotlift.7 \
	hotlift-metrics.7 hotlift-relay.7)

.PHONY: man man-packages

man: $(MAN_PAGES)

man-packages:
	@scripts/install-packages lowdown

$(BUILD)/man/hotlift.1: $(BUILD)/hotlift man/hotlift.1.in man/from-help man/help-to-roff.awk
	@mkdir -p $(@D)
	$(call say,MAN)man/from-help $< >$@

$(BUILD)/man/hotlift.conf.5: SUMMARY := configuration of the Hotlift daemon
$(BUILD)/man/hotlift.conf.5: docs/configuration.md
$(BUILD)/man/libhotlift.3: SUMMARY := control Hotlift memory tiering from a program
$(BUILD)/man/libhotlift.3: docs/library.md
$(BUILD)/man/hotlift.7: SUMMARY := operating Hotlift memory tiering
$(BUILD)/man/hotlift.7: docs/operating.md
$(BUILD)/man/hotlift-metrics.7: SUMMARY := Prometheus metrics of the Hotlift daemon
$(BUILD)/man/hotlift-metrics.7: docs/metrics.md
$(BUILD)/man/hotlift-relay.7: SUMMARY := placement hints as text, through the Hotlift daemon
$(BUILD)/man/hotlift-relay.7: docs/relay.md

$(filter-out %.1,$(MAN_PAGES)): man/from-markdown man/tables-to-lists.awk uapi/hotlift_version.h \
		| man-packages
	@mkdir -p $(@D)
	$(call say,MAN)man/from-markdown $(filter %.md,$^) $(@F) '$(SUMMARY)' $(VERSION) >$@
