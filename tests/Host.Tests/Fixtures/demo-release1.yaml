# The demo. Edit this file while it runs: changes apply within two seconds. Delete it to get it back as it was.
dataDirectory: ./data
cameras:
  # The motion detector starts tracks, and a correlation filter follows them between its looks.
  plaza:
    source: plaza.mp4
    loop: true
    detector: { name: motion, every: 3 }
    tracker: { name: cflb-hog }
    challenger: { name: mosse }
    zones:
      shop: { points: [[0.26, 0.27], [0.58, 0.27], [0.62, 0.58], [0.22, 0.58]], loiterSeconds: 4 }

  street:
    source: street.mp4
    loop: true
    detector: { name: motion, every: 3 }
    tracker: { name: cflb-hog }
    challenger: { name: kalman }
    lines:
      traffic: { from: [0.6, 0.48], to: [0.6, 0.88] }

  # One target from its first box, scored against the scene's ground truth. Try cflb or mosse as the tracker.
  warehouse:
    source: warehouse.mp4
    loop: true
    targets: [{ x: 79, y: 154, w: 52, h: 52 }]
    groundTruth: warehouse-labels.txt
    tracker: { name: cflb-hog }
    challenger: { name: cflb }
