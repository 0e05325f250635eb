# Rules leave out the instance label, so that an alert follows a camera from node to node in a cluster.
# Give each site its own job name if camera names repeat between sites.
# docs/guide/troubleshooting.md says what to do about each alert.
groups:
  - name: cfltrack
    rules:
      - alert: CfltrackWorkerDown
        expr: up{job=~"cfltrack.*"} == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: "The worker {{ $labels.instance }} cannot be scraped."

      - alert: CfltrackCameraDown
        expr: max by (job, camera) (cfltrack_camera_up) == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: "The camera {{ $labels.camera }} is down. The console says why."

      - alert: CfltrackDetectorDown
        expr: min by (job, camera) (avg_over_time(cfltrack_detector_up[2m])) < 0.5
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: "The detector of {{ $labels.camera }} fails, hangs or is starved. The console says which."

      # Frames come, but in fits and starts, so that the camera is never down for a whole minute.
      - alert: CfltrackCameraStale
        expr: |
          min by (job, camera) (avg_over_time(cfltrack_frame_age_seconds[5m])) > 3
          and on (job, camera) max by (job, camera) (max_over_time(cfltrack_camera_up[1m])) == 1
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "The picture of {{ $labels.camera }} is {{ $value | humanizeDuration }} old on average."

      - alert: CfltrackCameraUnplaced
        expr: |
          max by (job) (cfltrack_cameras_configured)
          - (count by (job) (count by (job, camera) (cfltrack_camera_up)) or 0 * max by (job) (cfltrack_cameras_configured)) > 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "No node runs {{ $value }} of the configured cameras."

      - alert: CfltrackRedisAway
        expr: cfltrack_cluster_redis_up == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} cannot reach Redis, so no camera can move."

      - alert: CfltrackFramesDropped
        expr: |
          sum by (job, camera) (rate(cfltrack_frames_total{outcome="dropped"}[5m]))
          / sum by (job, camera) (rate(cfltrack_frames_total[5m])) > 0.05
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.camera }} drops {{ $value | humanizePercentage }} of its frames."

      # A detector runs beside tracking, so it may take longer than the stages that hold a frame up.
      - alert: CfltrackStageSlow
        expr: |
          histogram_quantile(0.95, sum by (job, camera, stage, le) (rate(cfltrack_stage_duration_seconds_bucket{stage!="detect"}[5m]))) > 0.1
          or histogram_quantile(0.95, sum by (job, camera, stage, le) (rate(cfltrack_stage_duration_seconds_bucket{stage="detect"}[5m]))) > 1
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "The stage {{ $labels.stage }} is slow on {{ $labels.camera }}."

      # Against the camera's own day, since a good overlap differs from scene to scene. A few samples say nothing.
      - alert: CfltrackAccuracyFallen
        expr: |
          sum by (job, camera, reference) (rate(cfltrack_overlap_ratio_sum{role="active"}[15m]))
          / sum by (job, camera, reference) (rate(cfltrack_overlap_ratio_count{role="active"}[15m]))
          < 0.75 * sum by (job, camera, reference) (rate(cfltrack_overlap_ratio_sum{role="active"}[1d]))
          / sum by (job, camera, reference) (rate(cfltrack_overlap_ratio_count{role="active"}[1d]))
          and sum by (job, camera, reference) (increase(cfltrack_overlap_ratio_count{role="active"}[15m])) > 100
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: "Tracking on {{ $labels.camera }} has fallen by more than a quarter against the {{ $labels.reference }}."

      - alert: CfltrackPluginFaults
        expr: sum by (job, camera, kind) (increase(cfltrack_plugin_faults_total[15m])) > 0
        labels: { severity: warning }
        annotations:
          summary: "The {{ $labels.kind }} on {{ $labels.camera }} has failed. The worker's log has the cause."

      - alert: CfltrackReloadRejected
        expr: cfltrack_config_current == 0
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} refused its config file, and would not start with it."

      - alert: CfltrackSinkBacklog
        expr: min_over_time(cfltrack_sink_backlog_events[5m]) > 0 and (cfltrack_sink_up == 0 or cfltrack_sink_backlog_events > 1000)
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "Events are waiting for the sink {{ $labels.sink }} on {{ $labels.instance }}."

      - alert: CfltrackStoreUnwritable
        expr: cfltrack_store_writable == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} cannot store events: its disk is full or read-only."

      # The next write may succeed, so a slow disk shows only in the frames that it costs.
      - alert: CfltrackClipsLost
        expr: |
          cfltrack_clips_writable == 0 or cfltrack_clips_cameras_failing > 0
          or sum without (outcome) (increase(cfltrack_clips_frames_total{outcome="dropped"}[4m])) > 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} loses video for clips. /api/v1/status says why."
