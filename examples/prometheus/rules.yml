# Alert rules for bicistream's /metrics. Scrape each sink, monitor and watcher, and the processors if you like.
groups:
  - name: bicistream
    rules:
      - alert: BicistreamStageStuck
        expr: max by (pipeline, stage) (bicistream_stuck) == 1
        for: 2m
        labels: { severity: page }
        annotations:
          summary: "The results of {{ $labels.pipeline }} wait for the {{ $labels.stage }}. /healthz says why."

      - alert: BicistreamResultsBehind
        expr: max by (pipeline) (bicistream_behind_seconds) > 300
        for: 5m
        labels: { severity: ticket }
        annotations:
          summary: "The results of {{ $labels.pipeline }} are {{ $value | humanizeDuration }} behind the source."

      - alert: BicistreamUnhealthy
        expr: bicistream_healthy == 0 unless on (pipeline) bicistream_stuck == 1
        for: 5m
        labels: { severity: page }
        annotations:
          summary: "A stage of {{ $labels.pipeline }} cannot work. /healthz on {{ $labels.instance }} says why."

      - alert: BicistreamReplayIncomplete
        expr: max by (pipeline) (bicistream_replays{proof="missing"}) > 0
        for: 2m
        labels: { severity: page }
        annotations:
          summary: "Kafka has lost part of a replay of {{ $labels.pipeline }}. Replay the same files again."

      - alert: BicistreamBacklogUnsent
        expr: min_over_time(bicistream_backlog_batches[10m]) > 0
        for: 10m
        labels: { severity: page }
        annotations:
          summary: "The watcher of {{ $labels.pipeline }} holds batches that it cannot send to Kafka."

      - alert: BicistreamNoticesUndelivered
        expr: min_over_time(bicistream_undelivered_notices[10m]) > 0
        for: 10m
        labels: { severity: ticket }
        annotations:
          summary: "The receiver does not accept the notices of {{ $labels.pipeline }}."

      # A processor that is stopped between two transactions leaves a broken span, which is no fault of the brokers.
      - alert: BicistreamRecordsMended
        expr: sum by (pipeline, mend) (increase(bicistream_mends_total{mend!="broken span"}[1h])) > 0
        labels: { severity: ticket }
        annotations:
          summary: "{{ $labels.pipeline }} has mended a fault of its brokers ({{ $labels.mend }}). Check their logs."
