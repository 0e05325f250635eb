# promtool test rules alerts.test.yml
# Each case checks one moment at which its alert is quiet, and one at which it fires.
rule_files: [alerts.yml]
evaluation_interval: 1m
tests:
  - name: a worker that stops answering
    interval: 1m
    input_series:
      - series: 'up{job="cfltrack",instance="a"}'
        values: 1 1 0x5
      - series: 'up{job="other",instance="b"}'
        values: 0x7
    alert_rule_test:
      - { alertname: CfltrackWorkerDown, eval_time: 2m }
      - alertname: CfltrackWorkerDown
        eval_time: 4m
        exp_alerts:
          - exp_labels: { job: cfltrack, instance: a, severity: critical }
            exp_annotations: { summary: "The worker a cannot be scraped." }

  - name: a camera that is down, beside one that moved to another node
    interval: 1m
    input_series:
      - series: 'cfltrack_camera_up{job="cfltrack",camera="gate",instance="a"}'
        values: 1 1 0x5
      - series: 'cfltrack_camera_up{job="cfltrack",camera="moved",instance="a"}'
        values: 0x7
      - series: 'cfltrack_camera_up{job="cfltrack",camera="moved",instance="b"}'
        values: 1x7
    alert_rule_test:
      - { alertname: CfltrackCameraDown, eval_time: 2m }
      - alertname: CfltrackCameraDown
        eval_time: 4m
        exp_alerts:
          - exp_labels: { job: cfltrack, camera: gate, severity: critical }
            exp_annotations: { summary: "The camera gate is down. The console says why." }

  - name: a detector that is down, beside one that failed once
    interval: 1m
    input_series:
      - series: 'cfltrack_detector_up{job="cfltrack",camera="gate",instance="a"}'
        values: 1 1 0x5
      - series: 'cfltrack_detector_up{job="cfltrack",camera="yard",instance="a"}'
        values: 1 1 1 1 0 1 1
    alert_rule_test:
      - { alertname: CfltrackDetectorDown, eval_time: 2m }
      - alertname: CfltrackDetectorDown
        eval_time: 5m
        exp_alerts:
          - exp_labels: { job: cfltrack, camera: gate, severity: critical }
            exp_annotations: { summary: "The detector of gate fails, hangs or is starved. The console says which." }

  - name: a camera with old pictures, beside a sound one and a dead one
    interval: 1m
    input_series:
      - series: 'cfltrack_frame_age_seconds{job="cfltrack",camera="gate"}'
        values: 4x20
      - series: 'cfltrack_camera_up{job="cfltrack",camera="gate"}'
        values: 1x20
      - series: 'cfltrack_frame_age_seconds{job="cfltrack",camera="sound"}'
        values: 0.1x20
      - series: 'cfltrack_camera_up{job="cfltrack",camera="sound"}'
        values: 1x20
      - series: 'cfltrack_frame_age_seconds{job="cfltrack",camera="dead"}'
        values: 60+60x20
      - series: 'cfltrack_camera_up{job="cfltrack",camera="dead"}'
        values: 0x20
    alert_rule_test:
      - { alertname: CfltrackCameraStale, eval_time: 3m }
      - alertname: CfltrackCameraStale
        eval_time: 10m
        exp_alerts:
          - exp_labels: { job: cfltrack, camera: gate, severity: warning }
            exp_annotations: { summary: "The picture of gate is 4s old on average." }

  - name: a camera that no node takes over
    interval: 1m
    input_series:
      - series: 'cfltrack_cameras_configured{job="cfltrack",instance="a"}'
        values: 2x10
      - series: 'cfltrack_cameras_configured{job="cfltrack",instance="b"}'
        values: 2x10
      - series: 'cfltrack_camera_up{job="cfltrack",camera="gate",instance="a"}'
        values: 1x10
      - series: 'cfltrack_camera_up{job="cfltrack",camera="yard",instance="b"}'
        values: 1x4 stale
    alert_rule_test:
      - { alertname: CfltrackCameraUnplaced, eval_time: 4m }
      - alertname: CfltrackCameraUnplaced
        eval_time: 8m
        exp_alerts:
          - exp_labels: { job: cfltrack, severity: critical }
            exp_annotations: { summary: "No node runs 1 of the configured cameras." }

  - name: a cluster that runs no camera at all
    interval: 1m
    input_series:
      - series: 'cfltrack_cameras_configured{job="cfltrack",instance="a"}'
        values: 3x10
    alert_rule_test:
      - { alertname: CfltrackCameraUnplaced, eval_time: 1m }
      - alertname: CfltrackCameraUnplaced
        eval_time: 3m
        exp_alerts:
          - exp_labels: { job: cfltrack, severity: critical }
            exp_annotations: { summary: "No node runs 3 of the configured cameras." }

  - name: a camera that drops a tenth of its frames, beside one that drops few
    interval: 1m
    input_series:
      - series: 'cfltrack_frames_total{job="cfltrack",camera="gate",outcome="processed"}'
        values: 0+540x20
      - series: 'cfltrack_frames_total{job="cfltrack",camera="gate",outcome="dropped"}'
        values: 0+60x20
      - series: 'cfltrack_frames_total{job="cfltrack",camera="yard",outcome="processed"}'
        values: 0+594x20
      - series: 'cfltrack_frames_total{job="cfltrack",camera="yard",outcome="dropped"}'
        values: 0+6x20
    alert_rule_test:
      - { alertname: CfltrackFramesDropped, eval_time: 3m }
      - alertname: CfltrackFramesDropped
        eval_time: 12m
        exp_alerts:
          - exp_labels: { job: cfltrack, camera: gate, severity: warning }
            exp_annotations: { summary: "gate drops 10% of its frames." }

  - name: slow tracking, beside a detector that takes as long
    interval: 1m
    input_series:
      - series: 'cfltrack_stage_duration_seconds_bucket{job="cfltrack",camera="gate",stage="track",le="0.1"}'
        values: 0+50x30
      - series: 'cfltrack_stage_duration_seconds_bucket{job="cfltrack",camera="gate",stage="track",le="0.5"}'
        values: 0+100x30
      - series: 'cfltrack_stage_duration_seconds_bucket{job="cfltrack",camera="gate",stage="track",le="+Inf"}'
        values: 0+100x30
      - series: 'cfltrack_stage_duration_seconds_bucket{job="cfltrack",camera="gate",stage="detect",le="0.1"}'
        values: 0+50x30
      - series: 'cfltrack_stage_duration_seconds_bucket{job="cfltrack",camera="gate",stage="detect",le="0.5"}'
        values: 0+100x30
      - series: 'cfltrack_stage_duration_seconds_bucket{job="cfltrack",camera="gate",stage="detect",le="+Inf"}'
        values: 0+100x30
      - series: 'cfltrack_stage_duration_seconds_bucket{job="cfltrack",camera="yard",stage="track",le="0.1"}'
        values: 0+99x30
      - series: 'cfltrack_stage_duration_seconds_bucket{job="cfltrack",camera="yard",stage="track",le="0.5"}'
        values: 0+100x30
      - series: 'cfltrack_stage_duration_seconds_bucket{job="cfltrack",camera="yard",stage="track",le="+Inf"}'
        values: 0+100x30
    alert_rule_test:
      - { alertname: CfltrackStageSlow, eval_time: 8m }
      - alertname: CfltrackStageSlow
        eval_time: 20m
        exp_alerts:
          - exp_labels: { job: cfltrack, camera: gate, stage: track, severity: warning }
            exp_annotations: { summary: "The stage track is slow on gate." }

  - name: overlap that halves, beside one that was always low and one with few samples
    interval: 1m
    input_series:
      - series: 'cfltrack_overlap_ratio_sum{job="cfltrack",camera="gate",role="active",reference="detector"}'
        values: 0+80x300 24040+40x60
      - series: 'cfltrack_overlap_ratio_count{job="cfltrack",camera="gate",role="active",reference="detector"}'
        values: 0+100x361
      - series: 'cfltrack_overlap_ratio_sum{job="cfltrack",camera="low",role="active",reference="detector"}'
        values: 0+40x361
      - series: 'cfltrack_overlap_ratio_count{job="cfltrack",camera="low",role="active",reference="detector"}'
        values: 0+100x361
      - series: 'cfltrack_overlap_ratio_sum{job="cfltrack",camera="quiet",role="active",reference="detector"}'
        values: 0+0.8x300 240.4+0.4x60
      - series: 'cfltrack_overlap_ratio_count{job="cfltrack",camera="quiet",role="active",reference="detector"}'
        values: 0+1x361
    alert_rule_test:
      - { alertname: CfltrackAccuracyFallen, eval_time: 300m }
      - alertname: CfltrackAccuracyFallen
        eval_time: 340m
        exp_alerts:
          - exp_labels: { job: cfltrack, camera: gate, reference: detector, severity: warning }
            exp_annotations: { summary: "Tracking on gate has fallen by more than a quarter against the detector." }

  - name: a plugin that fails once
    interval: 1m
    input_series:
      - series: 'cfltrack_plugin_faults_total{job="cfltrack",camera="gate",kind="tracker"}'
        values: 0x4 1x10
    alert_rule_test:
      - { alertname: CfltrackPluginFaults, eval_time: 3m }
      - alertname: CfltrackPluginFaults
        eval_time: 7m
        exp_alerts:
          - exp_labels: { job: cfltrack, camera: gate, kind: tracker, severity: warning }
            exp_annotations: { summary: "The tracker on gate has failed. The worker's log has the cause." }

  - name: a config file that stays refused until it is mended
    interval: 1m
    input_series:
      - series: 'cfltrack_config_current{job="cfltrack",instance="a"}'
        values: 1 0x5 1x5
    alert_rule_test:
      - { alertname: CfltrackReloadRejected, eval_time: 9m }
      - alertname: CfltrackReloadRejected
        eval_time: 4m
        exp_alerts:
          - exp_labels: { job: cfltrack, instance: a, severity: warning }
            exp_annotations: { summary: "a refused its config file, and would not start with it." }

  - name: a sink that is away, beside one that is merely busy
    interval: 1m
    input_series:
      - series: 'cfltrack_sink_backlog_events{job="cfltrack",instance="a",sink="home"}'
        values: 0 1+5x20
      - series: 'cfltrack_sink_up{job="cfltrack",instance="a",sink="home"}'
        values: 1 0x20
      - series: 'cfltrack_sink_backlog_events{job="cfltrack",instance="a",sink="busy"}'
        values: 2x21
      - series: 'cfltrack_sink_up{job="cfltrack",instance="a",sink="busy"}'
        values: 1x21
    alert_rule_test:
      - { alertname: CfltrackSinkBacklog, eval_time: 4m }
      - alertname: CfltrackSinkBacklog
        eval_time: 15m
        exp_alerts:
          - exp_labels: { job: cfltrack, instance: a, sink: home, severity: warning }
            exp_annotations: { summary: "Events are waiting for the sink home on a." }

  - name: a full disk
    interval: 1m
    input_series:
      - series: 'cfltrack_store_writable{job="cfltrack",instance="a"}'
        values: 1 1 0x5
    alert_rule_test:
      - { alertname: CfltrackStoreUnwritable, eval_time: 1m }
      - alertname: CfltrackStoreUnwritable
        eval_time: 4m
        exp_alerts:
          - exp_labels: { job: cfltrack, instance: a, severity: critical }
            exp_annotations: { summary: "a cannot store events: its disk is full or read-only." }

  - name: a node that loses Redis
    interval: 1m
    input_series:
      - series: 'cfltrack_cluster_redis_up{job="cfltrack",instance="a"}'
        values: 1 1 0x5
    alert_rule_test:
      - { alertname: CfltrackRedisAway, eval_time: 1m }
      - alertname: CfltrackRedisAway
        eval_time: 4m
        exp_alerts:
          - exp_labels: { job: cfltrack, instance: a, severity: critical }
            exp_annotations: { summary: "a cannot reach Redis, so no camera can move." }

  - name: clips that are lost to a full disk, a camera or a slow disk, but not to one short stall
    interval: 1m
    input_series:
      - series: 'cfltrack_clips_writable{job="cfltrack",instance="a"}'
        values: 1 0x10
      - series: 'cfltrack_clips_cameras_failing{job="cfltrack",instance="b"}'
        values: 0 1x10
      - series: 'cfltrack_clips_frames_total{job="cfltrack",instance="c",outcome="dropped"}'
        values: 0+20x10
      - series: 'cfltrack_clips_frames_total{job="cfltrack",instance="d",outcome="dropped"}'
        values: 0 20x10
    alert_rule_test:
      - { alertname: CfltrackClipsLost, eval_time: 4m }
      - alertname: CfltrackClipsLost
        eval_time: 6m
        exp_alerts:
          - exp_labels: { job: cfltrack, instance: a, severity: warning }
            exp_annotations: { summary: "a loses video for clips. /api/v1/status says why." }
          - exp_labels: { job: cfltrack, instance: b, severity: warning }
            exp_annotations: { summary: "b loses video for clips. /api/v1/status says why." }
          - exp_labels: { job: cfltrack, instance: c, severity: warning }
            exp_annotations: { summary: "c loses video for clips. /api/v1/status says why." }
