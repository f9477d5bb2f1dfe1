# promtool test rules rules.test.yml
rule_files: [rules.yml]
tests:
  - interval: 1m
    input_series:
      - { series: 'bicistream_stuck{pipeline="a",stage="processors"}', values: 0 1x40 }
      - { series: 'bicistream_stuck{pipeline="a",stage="sink"}', values: 0x40 }
    alert_rule_test:
      - { alertname: BicistreamStageStuck, eval_time: 1m }
      - alertname: BicistreamStageStuck
        eval_time: 30m
        exp_alerts:
          - exp_labels: { pipeline: a, stage: processors, severity: page }
            exp_annotations:
              summary: The results of a wait for the processors. /healthz says why.

  - interval: 1m
    input_series:
      - { series: 'bicistream_behind_seconds{pipeline="a",stage="processors"}', values: 0+60x40 }
    alert_rule_test:
      - { alertname: BicistreamResultsBehind, eval_time: 1m }
      - alertname: BicistreamResultsBehind
        eval_time: 30m
        exp_alerts:
          - exp_labels: { pipeline: a, severity: ticket }
            exp_annotations:
              summary: The results of a are 30m 0s behind the source.

  - interval: 1m
    input_series:
      - { series: 'bicistream_healthy{pipeline="a",instance="w"}', values: 1 0x40 }
      - { series: 'bicistream_healthy{pipeline="b"}', values: 0x40 }
      - { series: 'bicistream_stuck{pipeline="b",stage="producer"}', values: 1x40 }
    alert_rule_test:
      - { alertname: BicistreamUnhealthy, eval_time: 1m }
      - alertname: BicistreamUnhealthy
        eval_time: 30m
        exp_alerts:
          - exp_labels: { pipeline: a, instance: w, severity: page }
            exp_annotations:
              summary: A stage of a cannot work. /healthz on w says why.

  - interval: 1m
    input_series:
      - { series: 'bicistream_replays{pipeline="a",proof="missing"}', values: 0 1x40 }
      - { series: 'bicistream_replays{pipeline="b",proof="proven"}', values: 1x40 }
    alert_rule_test:
      - { alertname: BicistreamReplayIncomplete, eval_time: 1m }
      - alertname: BicistreamReplayIncomplete
        eval_time: 30m
        exp_alerts:
          - exp_labels: { pipeline: a, severity: page }
            exp_annotations:
              summary: Kafka has lost part of a replay of a. Replay the same files again.

  - interval: 1m
    input_series:
      - { series: 'bicistream_backlog_batches{pipeline="a"}', values: 0+1x40 }
    alert_rule_test:
      - { alertname: BicistreamBacklogUnsent, eval_time: 1m }
      - alertname: BicistreamBacklogUnsent
        eval_time: 30m
        exp_alerts:
          - exp_labels: { pipeline: a, severity: page }
            exp_annotations:
              summary: The watcher of a holds batches that it cannot send to Kafka.

  - interval: 1m
    input_series:
      - { series: 'bicistream_undelivered_notices{pipeline="a"}', values: 0 1x40 }
    alert_rule_test:
      - { alertname: BicistreamNoticesUndelivered, eval_time: 1m }
      - alertname: BicistreamNoticesUndelivered
        eval_time: 30m
        exp_alerts:
          - exp_labels: { pipeline: a, severity: ticket }
            exp_annotations:
              summary: The receiver does not accept the notices of a.

  - interval: 1m
    input_series:
      - { series: 'bicistream_mends_total{pipeline="a",mend="gap"}', values: 0x10 1x30 }
      - { series: 'bicistream_mends_total{pipeline="a",mend="broken span"}', values: 0x10 1x30 }
    alert_rule_test:
      - { alertname: BicistreamRecordsMended, eval_time: 1m }
      - alertname: BicistreamRecordsMended
        eval_time: 30m
        exp_alerts:
          - exp_labels: { pipeline: a, mend: gap, severity: ticket }
            exp_annotations:
              summary: a has mended a fault of its brokers (gap). Check their logs.
