# One machine: Kafka, PostgreSQL, the three services, Prometheus and Grafana. Every port is published on 127.0.0.1.
# No test starts this file. docs/services.md says what is tested, and which secrets it needs.
name: stowline

x-environment: &environment
  STOWLINE_DATABASE: postgresql://stowline:${POSTGRES_PASSWORD:?see docs/services.md}@postgres:5432/stowline
  STOWLINE_KAFKA: kafka:19092
  STOWLINE_READ_TOKEN: ${READ_TOKEN:?see docs/services.md}
  STOWLINE_WRITE_TOKEN: ${WRITE_TOKEN:?see docs/services.md}

x-service: &service
  build: ..
  environment: *environment
  init: true
  restart: unless-stopped
  stop_grace_period: 15s
  depends_on:
    kafka: {condition: service_healthy}
    postgres: {condition: service_healthy}

services:
  voyages:
    <<: *service
    command: [serve, voyages]

  planner:
    <<: *service
    command: [serve, planner]

  board:
    <<: *service
    command: [serve, board]
    ports: ["127.0.0.1:8000:8000"]

  kafka:
    image: apache/kafka:4.1.1
    restart: unless-stopped
    ports: ["127.0.0.1:9092:9092"]
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: HOST://:9092,INSIDE://:19092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: HOST://127.0.0.1:9092,INSIDE://kafka:19092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: HOST:PLAINTEXT,INSIDE:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: INSIDE
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@kafka:9093
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
      KAFKA_LOG_DIRS: /var/lib/kafka/data
    volumes: ["kafka:/var/lib/kafka/data"]
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-broker-api-versions.sh, --bootstrap-server, "kafka:19092"]
      interval: 15s
      timeout: 15s
      retries: 10

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: stowline
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?see docs/services.md}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, stowline]
      interval: 5s
      retries: 20

  prometheus:
    image: prom/prometheus:v2.53.0
    restart: unless-stopped
    ports: ["127.0.0.1:9090:9090"]
    secrets: [read_token]
    volumes:
      - ./prometheus/prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - ./prometheus/alerts.yml:/etc/prometheus/alerts.yml:ro
      - prometheus:/prometheus

  grafana:
    image: grafana/grafana:11.1.0
    restart: unless-stopped
    ports: ["127.0.0.1:3000:3000"]
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?see docs/services.md}
    volumes:
      - ./grafana/datasource.yml:/etc/grafana/provisioning/datasources/stowline.yml:ro
      - ./grafana/provider.yml:/etc/grafana/provisioning/dashboards/stowline.yml:ro
      - ./grafana/dashboard.json:/etc/grafana/dashboards/stowline.json:ro

secrets:
  read_token:
    environment: READ_TOKEN

volumes:
  kafka:
  postgres:
  prometheus:
