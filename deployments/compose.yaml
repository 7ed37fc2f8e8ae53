# Prefect on PostgreSQL, a Dask cluster, and one field served on them.
#
#   FIELD_DIR=/data/troll DB_PASSWORD=... UI_LOGIN=user:password docker compose up --build
#
# FIELD_DIR holds field.yaml, which must have `dask: {address: "tcp://scheduler:8786"}`.
# Only the UI is published, at http://127.0.0.1:4200.
name: velotie

x-velotie: &velotie
  build: {context: .., dockerfile: deployments/Dockerfile}
  restart: unless-stopped
  init: true
  volumes: ["${FIELD_DIR:?the folder that holds field.yaml}:/field"]
  environment: &client
    DO_NOT_TRACK: "1"
    PREFECT_API_URL: http://prefect:4200/api
    PREFECT_API_AUTH_STRING: ${UI_LOGIN:?user:password for the UI}
    PREFECT_UI_URL: http://127.0.0.1:4200

services:
  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: prefect
      POSTGRES_PASSWORD: ${DB_PASSWORD:?letters and digits}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck: {test: pg_isready -U prefect -h 127.0.0.1, interval: 5s, retries: 20}

  prefect:
    <<: *velotie
    command: prefect server start --host 0.0.0.0
    volumes: []
    ports: ["127.0.0.1:4200:4200"]
    environment:
      DO_NOT_TRACK: "1"
      PREFECT_SERVER_ANALYTICS_ENABLED: "false"
      PREFECT_SERVER_API_AUTH_STRING: ${UI_LOGIN}
      PREFECT_SERVER_UI_API_URL: /api
      PREFECT_SERVER_DATABASE_CONNECTION_URL: postgresql+asyncpg://prefect:${DB_PASSWORD}@postgres/prefect
    depends_on:
      postgres: {condition: service_healthy}
    healthcheck:
      test: python -c "import httpx; httpx.get('http://127.0.0.1:4200/api/health').raise_for_status()"
      interval: 5s
      retries: 40

  scheduler:
    <<: *velotie
    command: dask scheduler --no-dashboard

  worker:
    <<: *velotie
    command: dask worker tcp://scheduler:8786 --nthreads 1 --no-dashboard
    deploy: {replicas: 2}

  velotie:
    <<: *velotie
    command: velotie serve /field/field.yaml
    depends_on:
      prefect: {condition: service_healthy}
      worker: {condition: service_started}

volumes:
  postgres:
