# SPDX-License-Identifier: GPL-2.0
# Prometheus alert rules for Hotlift. Name this file under rule_files.
groups:
  - name: hotlift
    rules:
      - alert: HotliftModuleDown
        expr: hotlift_module_up == 0
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: Memory is not tiered. Run 'hotlift doctor'.
      - alert: HotliftConfigRefused
        expr: hotlift_config_valid == 0
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: The daemon runs on its old settings. Run 'hotlift daemon --check'.
      - alert: HotliftRuleRefused
        expr: hotlift_rule_refusals > 0
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: A workload lacks its budget. The daemon's log says why.
      - alert: HotliftMostlySlow
        expr: |
          sum without (kind, workload, tier) (hotlift_workload_accesses_per_second{tier="slow"})
            > 100000
            > sum without (kind, workload, tier) (hotlift_workload_accesses_per_second{tier="fast"})
          and hotlift_dry_run == 0
        for: 1h
        labels:
          severity: info
        annotations:
          summary: Most accesses go to slow memory. Run 'hotlift status'.
      - alert: HotliftChurning
        expr: |
          sum without (to) (increase(hotlift_moved_bytes_total{to="fast"}[1h]))
            > 4 * sum without (node, pair, tier) (hotlift_node_size_bytes{tier="fast"})
        for: 1h
        labels:
          severity: info
        annotations:
          summary: The fast tier is refilled over four times an hour. Run 'hotlift trace'.
