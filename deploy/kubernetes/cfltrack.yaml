# The config of every node. Not run on a Kubernetes cluster.
cluster:
  redis: redis:6379
  redisPassword: ${REDIS_PASSWORD}
  address: ${POD_IP}
  port: 11111
  tls: { certificate: /tls/tls.crt, key: /tls/tls.key, authority: /tls/ca.crt }

store:
  postgres: ${POSTGRES}

access:
  viewerToken: ${VIEWER_TOKEN}
  operatorToken: ${OPERATOR_TOKEN}

cameras:
  gate:
    source: rtsp://gate.example/stream1
    detector: { name: motion }
