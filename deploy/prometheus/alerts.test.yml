# promtool test rules alerts.test.yml. Samples are a minute apart.
rule_files: [alerts.yml]

tests:
  - name: a restart is no alarm, but a process that stays away is
    interval: 1m
    input_series:
      - {series: 'up{job="stowline", instance="a"}', values: '1 0 1 1 0x10'}
      - {series: 'up{job="stowline", instance="b"}', values: '1x14'}
    alert_rule_test:
      - {alertname: StowlineDown, eval_time: 2m, exp_alerts: []}
      - alertname: StowlineDown
        eval_time: 7m
        exp_alerts:
          - exp_labels: {severity: critical, job: stowline, instance: a}
            exp_annotations:
              summary: "A Stowline process does not answer Prometheus."
              runbook: docs/runbook.md#stowlinedown

  - name: no process at all is an alarm
    interval: 1m
    input_series:
      - {series: 'up{job="other"}', values: '1x10'}
    alert_rule_test:
      - {alertname: StowlineDown, eval_time: 1m, exp_alerts: []}
      - alertname: StowlineDown
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: critical, job: stowline}
            exp_annotations:
              summary: "A Stowline process does not answer Prometheus."
              runbook: docs/runbook.md#stowlinedown

  - name: a slow start is no stall
    interval: 1m
    input_series:
      - {series: 'stowline_ready{part="voyages consumer"}', values: '0 1 1 0x10'}
    alert_rule_test:
      - {alertname: StowlineStalled, eval_time: 2m, exp_alerts: []}
      - alertname: StowlineStalled
        eval_time: 6m
        exp_alerts:
          - exp_labels: {severity: critical, part: voyages consumer}
            exp_annotations:
              summary: "The voyages consumer makes no progress."
              runbook: docs/runbook.md#stowlinestalled

  - name: a full database raises one alert, which names it
    interval: 1m
    input_series:
      - {series: 'stowline_ready{part="storage", instance="a"}', values: '1 0x6'}
      - {series: 'stowline_ready{part="storage", instance="b"}', values: '1 0x6'}
    alert_rule_test:
      - {alertname: StowlineCannotStore, eval_time: 1m, exp_alerts: []}
      - {alertname: StowlineStalled, eval_time: 6m, exp_alerts: []}
      - alertname: StowlineCannotStore
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: "The database is full or read-only, so no event is stored."
              runbook: docs/runbook.md#stowlinecannotstore

  - name: one rush of prints raises no alert, and lasting failures do
    interval: 1m
    input_series:
      - {series: 'stowline_heavy_requests_total{outcome="refused"}', values: '0 30x20'}
      - {series: 'stowline_heavy_requests_total{outcome="failed"}', values: '0+1x20'}
      - {series: 'stowline_heavy_requests_total{outcome="made"}', values: '0+9x20'}
    alert_rule_test:
      - {alertname: StowlineBoardBusy, eval_time: 4m, exp_alerts: []}
      - alertname: StowlineBoardBusy
        eval_time: 13m
        exp_alerts:
          - exp_labels: {severity: warning, outcome: failed}
            exp_annotations:
              summary: "Prints, lists or uploads get no answer: failed."
              runbook: docs/runbook.md#stowlineboardbusy

  - name: an unsafe voyage counts once, however many processes report it
    interval: 1m
    input_series:
      - {series: 'stowline_voyages{status="unsafe", instance="a"}', values: '0 0 1x5'}
      - {series: 'stowline_voyages{status="unsafe", instance="b"}', values: '0 0 1x5'}
      - {series: 'stowline_voyages{status="feasible", instance="a"}', values: '9x7'}
    alert_rule_test:
      - {alertname: StowlinePlanUnsafe, eval_time: 1m, exp_alerts: []}
      - alertname: StowlinePlanUnsafe
        eval_time: 4m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: "Voyages whose latest plan is unsafe: 1."
              runbook: docs/runbook.md#stowlineplanunsafe

  - name: a change may wait two minutes
    interval: 1m
    input_series:
      - {series: 'stowline_oldest_unanswered_change_seconds', values: '0+60x10'}
    alert_rule_test:
      - {alertname: StowlinePlansLate, eval_time: 2m, exp_alerts: []}
      - alertname: StowlinePlansLate
        eval_time: 5m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: "A change has waited 5m 0s for its plan."
              runbook: docs/runbook.md#stowlineplanslate

  - name: an outbox that empties now and then is working
    interval: 1m
    input_series:
      - {series: 'stowline_outbox_messages', values: '3 0 5 0 2 0 4x10'}
    alert_rule_test:
      - {alertname: StowlineOutboxStuck, eval_time: 6m, exp_alerts: []}
      - alertname: StowlineOutboxStuck
        eval_time: 12m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: "Messages stored and not sent to Kafka: 4."
              runbook: docs/runbook.md#stowlineoutboxstuck

  - name: lag adds up over a group's members
    interval: 1m
    input_series:
      - {series: 'stowline_consumer_lag_records{group="voyages", instance="a"}', values: '600x20'}
      - {series: 'stowline_consumer_lag_records{group="voyages", instance="b"}', values: '0x6 600x13'}
    alert_rule_test:
      - {alertname: StowlineConsumerLag, eval_time: 6m, exp_alerts: []}
      - alertname: StowlineConsumerLag
        eval_time: 13m
        exp_alerts:
          - exp_labels: {severity: warning, group: voyages}
            exp_annotations:
              summary: "The voyages group is 1200 records behind."
              runbook: docs/runbook.md#stowlineconsumerlag

  - name: one failed solve is told, and then forgotten
    interval: 1m
    input_series:
      - {series: 'stowline_solve_failures_total{cause="memory"}', values: '0 0 1x20'}
      - {series: 'stowline_solve_failures_total{cause="crash"}', values: '0x22'}
    alert_rule_test:
      - {alertname: StowlineSolvesFailing, eval_time: 15m, exp_alerts: []}
      - alertname: StowlineSolvesFailing
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: warning, cause: memory}
            exp_annotations:
              summary: "Solves end without a plan: memory."
              runbook: docs/runbook.md#stowlinesolvesfailing

  - name: a booking desk has ten minutes to mend an overbooking
    interval: 1m
    input_series:
      - {series: 'stowline_voyages{status="incomplete"}', values: '2x15'}
    alert_rule_test:
      - {alertname: StowlinePlanIncomplete, eval_time: 9m, exp_alerts: []}
      - alertname: StowlinePlanIncomplete
        eval_time: 11m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: "Voyages that leave contracted cargo ashore: 2."
              runbook: docs/runbook.md#stowlineplanincomplete

  - name: the first rejection of a kind is told
    interval: 1m
    input_series:
      - {series: 'stowline_rejections_total{code="invalid"}', values: '_ _ 1x20'}
    alert_rule_test:
      - {alertname: StowlineEventsRejected, eval_time: 15m, exp_alerts: []}
      - alertname: StowlineEventsRejected
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: warning, code: invalid}
            exp_annotations:
              summary: "Input is being refused: invalid."
              runbook: docs/runbook.md#stowlineeventsrejected

  - name: so is a later one
    interval: 1m
    input_series:
      - {series: 'stowline_rejections_total{code="invalid"}', values: '1x15 2x5'}
    alert_rule_test:
      - {alertname: StowlineEventsRejected, eval_time: 14m, exp_alerts: []}
      - alertname: StowlineEventsRejected
        eval_time: 17m
        exp_alerts:
          - exp_labels: {severity: warning, code: invalid}
            exp_annotations:
              summary: "Input is being refused: invalid."
              runbook: docs/runbook.md#stowlineeventsrejected

  - name: an event may wait half an hour
    interval: 1m
    input_series:
      - {series: 'stowline_waiting_events', values: '7x40'}
    alert_rule_test:
      - {alertname: StowlineEventsWaiting, eval_time: 29m, exp_alerts: []}
      - alertname: StowlineEventsWaiting
        eval_time: 31m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: "Events that name something still unknown: 7."
              runbook: docs/runbook.md#stowlineeventswaiting

  - name: a few re-plans that move most units are normal
    interval: 1m
    input_series:
      - {series: 'stowline_replans_total{previous="used"}', values: '0+9x30 270x60'}
      - {series: 'stowline_replans_total{previous="unused"}', values: '0+1x91'}
    alert_rule_test:
      - {alertname: StowlineWarmStartsRejected, eval_time: 30m, exp_alerts: []}
      - alertname: StowlineWarmStartsRejected
        eval_time: 80m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: "Most re-plans cannot start from the previous plan."
              runbook: docs/runbook.md#stowlinewarmstartsrejected

  - name: the last planner vanishes with its series, while the others run
    interval: 1m
    input_series:
      - {series: 'stowline_service{service="voyages"}', values: '1x15'}
      - {series: 'stowline_service{service="board"}', values: '1x15'}
      - {series: 'stowline_service{service="planner", instance="a"}', values: '1 1 stale'}
      - {series: 'stowline_service{service="planner", instance="b"}', values: '1x7 stale'}
    alert_rule_test:
      - {alertname: StowlineServiceMissing, eval_time: 7m, exp_alerts: []}
      - alertname: StowlineServiceMissing
        eval_time: 11m
        exp_alerts:
          - exp_labels: {severity: critical, service: planner}
            exp_annotations:
              summary: "No process runs the planner service."
              runbook: docs/runbook.md#stowlineservicemissing

  - name: only the process that relays sees a blocked output
    interval: 1m
    input_series:
      - {series: 'stowline_topic_blocked{topic="stowline.metrics", operation="write", instance="a"}', values: '0 1 0 1x10'}
      - {series: 'stowline_topic_blocked{topic="stowline.metrics", operation="write", instance="b"}', values: '0x13'}
    alert_rule_test:
      - {alertname: StowlineTopicBlocked, eval_time: 2m, exp_alerts: []}
      - alertname: StowlineTopicBlocked
        eval_time: 6m
        exp_alerts:
          - exp_labels: {severity: critical, topic: stowline.metrics, operation: write}
            exp_annotations:
              summary: "Stowline cannot write stowline.metrics."
              runbook: docs/runbook.md#stowlinetopicblocked

  - name: one dropped unit is a bug
    interval: 1m
    input_series:
      - {series: 'stowline_units_dropped_total', values: '0x5 1x10'}
    alert_rule_test:
      - {alertname: StowlineUnitsDropped, eval_time: 5m, exp_alerts: []}
      - alertname: StowlineUnitsDropped
        eval_time: 8m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: "The checker has taken units out of the search's plans."
              runbook: docs/runbook.md#stowlineunitsdropped

  - name: so is one wrong bound
    interval: 1m
    input_series:
      - {series: 'stowline_bound_exceeded_total', values: '0x5 1x10'}
    alert_rule_test:
      - {alertname: StowlineBoundExceeded, eval_time: 5m, exp_alerts: []}
      - alertname: StowlineBoundExceeded
        eval_time: 8m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: "A plan earned more than its bound, so gaps may be wrong."
              runbook: docs/runbook.md#stowlineboundexceeded

  - name: a few fallbacks are no trouble, but many are
    interval: 1m
    input_series:
      - {series: 'stowline_assignment_fallbacks_total', values: '0+1x20'}
    alert_rule_test:
      - {alertname: StowlineAssignmentFallbacks, eval_time: 5m, exp_alerts: []}
      - alertname: StowlineAssignmentFallbacks
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: "SCIP often fails to give units to marks in time."
              runbook: docs/runbook.md#stowlineassignmentfallbacks
