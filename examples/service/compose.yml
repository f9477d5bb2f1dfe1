# A watcher that survives reboots, with no Kafka. See docs/service.md.

services:
  watch:
    build:
      context: ../..
      args:
        NODE_IMAGE: ${NODE_IMAGE:-node:22-bookworm-slim}
    init: true
    restart: unless-stopped
    # After SIGTERM, bicistream takes up to 10 s to finish its current step.
    stop_grace_period: 15s
    command: [watch, --host, 0.0.0.0, --out, results]
    environment:
      BICISTREAM_FEED: ${BICISTREAM_FEED:?Put the address of the feed in .env}
      BICISTREAM_NOTIFY_FILE: /run/secrets/notify-address
      BICISTREAM_NOTIFY_ON: ${BICISTREAM_NOTIFY_ON:-}
      BICISTREAM_NOTIFY_AFTER: ${BICISTREAM_NOTIFY_AFTER:-}
      BICISTREAM_NOTIFY_KEY: ${BICISTREAM_NOTIFY_KEY:-}
      BICISTREAM_HEADER: ${BICISTREAM_HEADER:-}
    secrets: [notify-address]
    ports: ["127.0.0.1:${DASHBOARD_PORT:-8340}:8340"]
    # A new volume gets the owner of the image's folder. The container's user owns /home/node, so it can write there.
    volumes: ["history:/home/node"]
    healthcheck:
      test: [CMD, node, -e, "fetch('http://127.0.0.1:8340/healthz').then((reply) => process.exit(reply.ok ? 0 : 1))"]
      interval: 30s
      timeout: 5s
      start_period: 30s
    logging:
      driver: local

secrets:
  notify-address:
    file: ./notify-address

volumes:
  history:
