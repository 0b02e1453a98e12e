# SPDX-License-Identifier: GPL-2.0
# For "promtool test rules". Each alert has a host that must raise it and one that must not.
rule_files:
  - ../../../etc/monitoring/alerts.yml
tests:
  - interval: 1m
    input_series:
      - series: 'hotlift_module_up{instance="ill"}'
        values: 0+0x200
      - series: 'hotlift_config_valid{instance="ill"}'
        values: 0+0x200
      - series: 'hotlift_rule_refusals{instance="ill"}'
        values: 2+0x200
      - series: 'hotlift_dry_run{instance="ill"}'
        values: 0+0x200
      - series: 'hotlift_workload_accesses_per_second{instance="ill",kind="command",workload="db",tier="fast"}'
        values: 1000000+0x200
      - series: 'hotlift_workload_accesses_per_second{instance="ill",kind="command",workload="db",tier="slow"}'
        values: 2000000+0x200
      - series: 'hotlift_moved_bytes_total{instance="ill",to="fast"}'
        values: 0+100000000x200
      - series: 'hotlift_node_size_bytes{instance="ill",pair="0",node="0",tier="fast"}'
        values: 1000000000+0x200
      - series: 'hotlift_module_up{instance="well"}'
        values: 1+0x200
      - series: 'hotlift_config_valid{instance="well"}'
        values: 1+0x200
      - series: 'hotlift_rule_refusals{instance="well"}'
        values: 0+0x200
      - series: 'hotlift_dry_run{instance="well"}'
        values: 0+0x200
      - series: 'hotlift_workload_accesses_per_second{instance="well",kind="command",workload="db",tier="fast"}'
        values: 2000000+0x200
      - series: 'hotlift_workload_accesses_per_second{instance="well",kind="command",workload="db",tier="slow"}'
        values: 1000000+0x200
      - series: 'hotlift_moved_bytes_total{instance="well",to="fast"}'
        values: 0+1000000x200
      - series: 'hotlift_node_size_bytes{instance="well",pair="0",node="0",tier="fast"}'
        values: 1000000000+0x200
      - series: 'hotlift_module_up{instance="measuring"}'
        values: 1+0x200
      - series: 'hotlift_config_valid{instance="measuring"}'
        values: 1+0x200
      - series: 'hotlift_rule_refusals{instance="measuring"}'
        values: 0+0x200
      - series: 'hotlift_dry_run{instance="measuring"}'
        values: 1+0x200
      - series: 'hotlift_workload_accesses_per_second{instance="measuring",kind="command",workload="db",tier="fast"}'
        values: 1000000+0x200
      - series: 'hotlift_workload_accesses_per_second{instance="measuring",kind="command",workload="db",tier="slow"}'
        values: 2000000+0x200
      - series: 'hotlift_moved_bytes_total{instance="measuring",to="fast"}'
        values: 0+0x200
      - series: 'hotlift_node_size_bytes{instance="measuring",pair="0",node="0",tier="fast"}'
        values: 1000000000+0x200
    alert_rule_test:
      - eval_time: 1m
        alertname: HotliftModuleDown
      - eval_time: 3h
        alertname: HotliftModuleDown
        exp_alerts:
          - exp_labels: {instance: ill, severity: warning}
            exp_annotations:
              summary: Memory is not tiered. Run 'hotlift doctor'.
      - eval_time: 3h
        alertname: HotliftConfigRefused
        exp_alerts:
          - exp_labels: {instance: ill, severity: warning}
            exp_annotations:
              summary: The daemon runs on its old settings. Run 'hotlift daemon --check'.
      - eval_time: 3h
        alertname: HotliftRuleRefused
        exp_alerts:
          - exp_labels: {instance: ill, severity: warning}
            exp_annotations:
              summary: A workload lacks its budget. The daemon's log says why.
      - eval_time: 3h
        alertname: HotliftMostlySlow
        exp_alerts:
          - exp_labels: {instance: ill, severity: info}
            exp_annotations:
              summary: Most accesses go to slow memory. Run 'hotlift status'.
      - eval_time: 3h
        alertname: HotliftChurning
        exp_alerts:
          - exp_labels: {instance: ill, severity: info}
            exp_annotations:
              summary: The fast tier is refilled over four times an hour. Run 'hotlift trace'.
