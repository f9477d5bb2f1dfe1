# The whole pipeline: `docker compose up`, then http://127.0.0.1:8340. See docs/compose.md.
# Without DATA it is a demo, with a pipeline and a result folder of its own, so simulated and real trips never mix.

x-bicistream: &bicistream
  build:
    context: .
    args:
      NODE_IMAGE: ${NODE_IMAGE:-node:22-bookworm-slim}
  init: true

x-stage: &stage
  <<: *bicistream
  restart: on-failure
  # Compose 1 cannot make one variable depend on another, so the demo is set up in a shell.
  entrypoint:
    - sh
    - -ec
    - |
      [ -n "$$DATA" ] || export BICISTREAM_NAME="$${BICISTREAM_NAME:-demo}" BICISTREAM_OUT=/demo-results
      exec bicistream "$$@"
    - bicistream
  depends_on:
    kafka: { condition: service_healthy }

x-pipeline: &pipeline
  BICISTREAM_BROKERS: kafka:19092
  BICISTREAM_NAME: ${BICISTREAM_NAME:-}
  BICISTREAM_OUT: /results
  DATA: ${DATA:-}

x-healthcheck: &healthcheck
  test: [CMD, node, -e, "fetch('http://127.0.0.1:8340/healthz').then((reply) => process.exit(reply.ok ? 0 : 1))"]
  interval: 10s
  timeout: 5s
  start_period: 30s

services:
  kafka:
    image: ${KAFKA_IMAGE:-apache/kafka:4.4.0}
    restart: on-failure
    ports: ["127.0.0.1:${KAFKA_PORT:-9092}:9092"]
    volumes: ["kafka:/var/lib/kafka/data"]
    environment:
      CLUSTER_ID: YmljaXN0cmVhbS1sb2NhbA
      KAFKA_NODE_ID: 0
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_LISTENERS: HOST://:9092,INTERNAL://:19092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: HOST://127.0.0.1:${KAFKA_PORT:-9092},INTERNAL://kafka:19092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: HOST:PLAINTEXT,INTERNAL:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: INTERNAL
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 0@127.0.0.1:9093
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
    healthcheck:
      # Kafka's own tools would start a JVM for every check.
      test: [CMD-SHELL, "nc -w 2 127.0.0.1 19092 </dev/null"]
      interval: 3s
      start_period: 60s

  replay:
    <<: *stage
    # After a crash the replay resumes. The retries are limited, because an unreadable file would fail for ever.
    restart: on-failure:5
    # The simulated month is seeded, so after a restart it is the same replay.
    entrypoint:
      - sh
      - -ec
      - |
        if [ -n "$$DATA" ]; then exec bicistream replay /data; fi
        rm -rf /tmp/simulated
        bicistream simulate /tmp/simulated
        exec bicistream replay /tmp/simulated --name "$${BICISTREAM_NAME:-demo}"
    volumes: ["${DATA:-no-data}:/data:ro"]
    environment:
      <<: *pipeline
      BICISTREAM_SPEED: ${BICISTREAM_SPEED:-3600}

  processor:
    <<: *stage
    command: process --port 8340
    environment: *pipeline
    healthcheck: *healthcheck
    deploy: { replicas: 2 }

  # Docker creates a missing host folder as root's, where the sink could not write.
  results-folder:
    <<: *bicistream
    user: root
    network_mode: none
    entrypoint:
      [
        find,
        /results,
        /demo-results,
        -maxdepth,
        "0",
        -user,
        root,
        -exec,
        chown,
        "${RESULTS_OWNER:-1000:1000}",
        "{}",
        ";",
      ]
    volumes: &results ["${RESULTS:-./results}:/results", "${DEMO_RESULTS:-./demo-results}:/demo-results"]

  sink:
    <<: *stage
    command: sink --port 8340
    user: ${RESULTS_OWNER:-1000:1000}
    volumes: *results
    environment: *pipeline
    healthcheck: *healthcheck
    depends_on:
      kafka: { condition: service_healthy }
      results-folder: { condition: service_completed_successfully }

  monitor:
    <<: *stage
    command: monitor --host 0.0.0.0 --port 8340
    ports: ["127.0.0.1:${DASHBOARD_PORT:-8340}:8340"]
    environment: *pipeline
    healthcheck: *healthcheck

volumes:
  kafka:
  no-data:
