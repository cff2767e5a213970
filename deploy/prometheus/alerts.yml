groups:
  - name: stowline
    rules:
      - alert: StowlineDown
        expr: up{job="stowline"} == 0 or absent(up{job="stowline"})
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "A Stowline process does not answer Prometheus."
          runbook: docs/runbook.md#stowlinedown

      - alert: StowlineServiceMissing
        expr: |
          absent(stowline_service{service="voyages"})
            or absent(stowline_service{service="planner"})
            or absent(stowline_service{service="board"})
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "No process runs the {{ $labels.service }} service."
          runbook: docs/runbook.md#stowlineservicemissing

      - alert: StowlineTopicBlocked
        expr: max by (topic, operation) (stowline_topic_blocked) == 1
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "Stowline cannot {{ $labels.operation }} {{ $labels.topic }}."
          runbook: docs/runbook.md#stowlinetopicblocked

      - alert: StowlineCannotStore
        expr: min(stowline_ready{part="storage"}) == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "The database is full or read-only, so no event is stored."
          runbook: docs/runbook.md#stowlinecannotstore

      - alert: StowlineStalled
        expr: stowline_ready{part!="storage"} == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "The {{ $labels.part }} makes no progress."
          runbook: docs/runbook.md#stowlinestalled

      - alert: StowlinePlanUnsafe
        expr: max(stowline_voyages{status="unsafe"}) > 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "Voyages whose latest plan is unsafe: {{ $value }}."
          runbook: docs/runbook.md#stowlineplanunsafe

      - alert: StowlinePlansLate
        expr: max(stowline_oldest_unanswered_change_seconds) > 120
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "A change has waited {{ $value | humanizeDuration }} for its plan."
          runbook: docs/runbook.md#stowlineplanslate

      - alert: StowlineOutboxStuck
        expr: max(stowline_outbox_messages) > 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "Messages stored and not sent to Kafka: {{ $value }}."
          runbook: docs/runbook.md#stowlineoutboxstuck

      - alert: StowlineConsumerLag
        expr: sum by (group) (stowline_consumer_lag_records) > 1000
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The {{ $labels.group }} group is {{ $value }} records behind."
          runbook: docs/runbook.md#stowlineconsumerlag

      - alert: StowlineBoardBusy
        expr: sum by (outcome) (increase(stowline_heavy_requests_total{outcome=~"refused|failed"}[5m])) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "Prints, lists or uploads get no answer: {{ $labels.outcome }}."
          runbook: docs/runbook.md#stowlineboardbusy

      - alert: StowlineSolvesFailing
        expr: sum by (cause) (increase(stowline_solve_failures_total[10m])) > 0
        labels: {severity: warning}
        annotations:
          summary: "Solves end without a plan: {{ $labels.cause }}."
          runbook: docs/runbook.md#stowlinesolvesfailing

      - alert: StowlinePlanIncomplete
        expr: max(stowline_voyages{status="incomplete"}) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "Voyages that leave contracted cargo ashore: {{ $value }}."
          runbook: docs/runbook.md#stowlineplanincomplete

      - alert: StowlineEventsRejected
        expr: |
          sum by (code) (
            increase(stowline_rejections_total[10m]) > 0
            # A code's series starts at its first rejection, where there is no increase to see.
            or (stowline_rejections_total > 0 unless stowline_rejections_total offset 10m)
          )
        labels: {severity: warning}
        annotations:
          summary: "Input is being refused: {{ $labels.code }}."
          runbook: docs/runbook.md#stowlineeventsrejected

      - alert: StowlineEventsWaiting
        expr: max(stowline_waiting_events) > 0
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: "Events that name something still unknown: {{ $value }}."
          runbook: docs/runbook.md#stowlineeventswaiting

      - alert: StowlineWarmStartsRejected
        expr: |
          sum(rate(stowline_replans_total{previous="unused"}[30m]))
            / sum(rate(stowline_replans_total[30m])) > 0.5
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "Most re-plans cannot start from the previous plan."
          runbook: docs/runbook.md#stowlinewarmstartsrejected

      - alert: StowlineAssignmentFallbacks
        expr: sum(increase(stowline_assignment_fallbacks_total[30m])) > 10
        labels: {severity: warning}
        annotations:
          summary: "SCIP often fails to give units to marks in time."
          runbook: docs/runbook.md#stowlineassignmentfallbacks

      - alert: StowlineUnitsDropped
        expr: sum(increase(stowline_units_dropped_total[30m])) > 0
        labels: {severity: warning}
        annotations:
          summary: "The checker has taken units out of the search's plans."
          runbook: docs/runbook.md#stowlineunitsdropped

      - alert: StowlineBoundExceeded
        expr: sum(increase(stowline_bound_exceeded_total[30m])) > 0
        labels: {severity: warning}
        annotations:
          summary: "A plan earned more than its bound, so gaps may be wrong."
          runbook: docs/runbook.md#stowlineboundexceeded
