# yaml-language-server: $schema=cfltrack.schema.json
# A starting point. Check it with "cfltrack check --config FILE"; docs/reference/configuration.md has every key.
# Relative paths are relative to this file, and edits apply while the worker runs.
dataDirectory: ./data
# timeZone: Europe/Berlin       # of schedules and daily counts; by default the machine's

cameras:
  gate:
    source: rtsp://gate.example/stream1
    username: viewer
    password: ${GATE_PASSWORD}
    width: 640                  # process a smaller picture; boxes stay in the camera's own pixels
    fps: 10
    clips: true                 # keep the video round each visit and alert
    tracker: { name: cflb-hog }
    challenger: { name: mosse } # runs beside it and is scored, so that you can compare them on this camera
    detector: { name: motion }
    # With a model (see docs/reference/detectors.md), which rests while nothing moves:
    # detector: { name: onnx, model: yolox-nano, classes: [person, car] }
    zones:
      door: { points: [[0.1, 0.5], [0.4, 0.5], [0.4, 1], [0.1, 1]], loiterSeconds: 30 }
    lines:
      entry: { from: [0.5, 0.2], to: [0.5, 0.9] }

alerts:
  night: { zones: [door], schedule: ["22:00-06:00"], cooldownSeconds: 60 }

store:
  retentionDays: 30
  maxMegabytes: 1024

# sinks:
#   home: { name: mqtt, host: broker.example, username: cfltrack, password: "${MQTT_PASSWORD}" }
