# windpump with Mosquitto and PostgreSQL. This file has not been run. See docs/deploy.md.
name: windpump

x-windpump: &windpump
  build: {context: .., dockerfile: deploy/Dockerfile}
  image: windpump
  init: true
  restart: unless-stopped
  env_file:
    - {path: broker/host.env, required: false}
  environment:
    WINDPUMP_DATABASE: postgresql://windpump@database/windpump
    PGPASSWORD: ${DATABASE_PASSWORD:?Set it in deploy/.env}
  volumes:
    - data:/data
  depends_on:
    database: {condition: service_healthy}
  command:
    - serve
    - --shared
    - --broker=mqtt://windpump-host@broker
    - --listen=0.0.0.0
    - --public-url=${PUBLIC_URL:?Set it in deploy/.env}

services:
  host:
    <<: *windpump
    ports: ["127.0.0.1:8000:8000"]

  # More of them: docker compose up -d --scale worker=3
  worker:
    <<: *windpump
    deploy: {replicas: 0}

  # Any other command: docker compose run --rm cli status
  cli:
    <<: *windpump
    profiles: [cli]
    restart: "no"
    command: [status]
    volumes:
      - data:/data
      - ./broker:/broker

  broker:
    image: eclipse-mosquitto:2
    restart: unless-stopped
    # The workers are in other containers, so their listener cannot be on loopback. It is not published.
    command:
      - sh
      - -c
      - sed 's/ 127.0.0.1$$//' /mosquitto.conf > /tmp/mosquitto.conf && exec mosquitto -c /tmp/mosquitto.conf
    ports: ["8883:8883"]
    ulimits: {nofile: 65536}
    volumes:
      - ./mosquitto.conf:/mosquitto.conf:ro
      - ./broker:/etc/mosquitto/windpump:ro

  database:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: windpump
      POSTGRES_PASSWORD: ${DATABASE_PASSWORD:?Set it in deploy/.env}
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=windpump]
      interval: 5s
    volumes:
      - database:/var/lib/postgresql/data

volumes:
  data:
  database:
