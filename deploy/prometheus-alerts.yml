# Alert rules for Prometheus. docs/operator/reference/monitoring.md describes the metrics.
# They expect the metrics port of each node to be scraped under the job name "tieline".
groups:
  - name: tieline
    rules:
      - alert: TielineNodeDown
        expr: up{job="tieline"} == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} does not answer. It is stopped or frozen."
      - alert: TielineNotScraped
        expr: absent(up{job="tieline"})
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: Prometheus knows no node of the office.
      - alert: TielineDatabaseDown
        expr: tieline_database_up == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot reach the database."
      - alert: TielineJobFailing
        expr: tieline_job_failing == 1
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "The job {{ $labels.name }} on {{ $labels.instance }} fails or hangs."
      - alert: TielineDeadlineFailing
        expr: max(tieline_deadline_failing) == 1
        labels: {severity: critical}
        annotations:
          summary: A deadline fails. See `gateway deadline list`.
      - alert: TielineGateOverdue
        expr: min(tieline_next_gate_seconds) < -30
        labels: {severity: critical}
        annotations:
          summary: A gate has not closed on time.
      - alert: TielineClockInDoubt
        expr: max(tieline_clock_in_doubt) == 1
        labels: {severity: critical}
        annotations:
          summary: The clock has jumped or gone back. See `gateway outage show`.
      - alert: TielineFilesWait
        expr: max(tieline_queue_age_seconds) > 30
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: A file that has arrived has no verdict yet.
      - alert: TielineUrgentAlert
        expr: max(tieline_urgent_alerts) > 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: An urgent alert is open. See `gateway alert list`.
      - alert: TielineDocumentsUndelivered
        expr: max(tieline_undelivered_age_seconds) > 300
        labels: {severity: warning}
        annotations:
          summary: A document is not delivered. See `gateway outbox list --undelivered`.
      - alert: TielineDiskFillsUp
        expr: tieline_disk_free_bytes < 2e9
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has less than 2 GB free."
      - alert: TielineAlertUnattended
        expr: max(tieline_open_alerts) > 0
        for: 1d
        labels: {severity: warning}
        annotations:
          summary: Alerts have been open for a day. See `gateway alert list`.
