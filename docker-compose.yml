x-fluebook: &fluebook
  build: .
  restart: unless-stopped
  environment:
    DATABASE_URL: postgres://fluebook:${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD to letters and digits}@postgres/fluebook
    REDIS_URL: redis://redis:6379/0
    FLUEBOOK_URL: ${FLUEBOOK_URL:-}
    FLUEBOOK_TRUSTED_PROXY: ${FLUEBOOK_TRUSTED_PROXY:-}
    FLUEBOOK_PROXY_COUNT: ${FLUEBOOK_PROXY_COUNT:-}
    FLUEBOOK_REQUESTS_PER_MINUTE: ${FLUEBOOK_REQUESTS_PER_MINUTE:-}
    FLUEBOOK_VISITOR_REQUESTS_PER_MINUTE: ${FLUEBOOK_VISITOR_REQUESTS_PER_MINUTE:-}
    FLUEBOOK_TIMESTAMP_URL: ${FLUEBOOK_TIMESTAMP_URL:-}
    FLUEBOOK_SMTP_HOST: ${FLUEBOOK_SMTP_HOST:-}
    FLUEBOOK_SMTP_PORT: ${FLUEBOOK_SMTP_PORT:-}
    FLUEBOOK_SMTP_USER: ${FLUEBOOK_SMTP_USER:-}
    FLUEBOOK_SMTP_PASSWORD: ${FLUEBOOK_SMTP_PASSWORD:-}
    FLUEBOOK_SMTP_FROM: ${FLUEBOOK_SMTP_FROM:-fluebook@localhost}
  volumes:
    - home:/data

services:
  web:
    <<: *fluebook
    command: ["fluebook", "serve", "--no-worker", "--host", "0.0.0.0", "--port", "8000"]
    ports:
      - "127.0.0.1:8000:8000"
    depends_on:
      postgres:
        condition: service_healthy
      redis:
        condition: service_healthy
    healthcheck:
      test: ["CMD", "python", "-c", "import urllib.request as u; u.urlopen('http://127.0.0.1:8000/healthz')"]
      interval: 5s
      retries: 24

  worker:
    <<: *fluebook
    command: ["fluebook", "worker", "--only", "quick"]
    depends_on:
      web:
        condition: service_healthy

  # Apart from the worker, so that a calculation never waits for a PDF.
  renderer:
    <<: *fluebook
    command: ["fluebook", "worker", "--only", "slow"]
    depends_on:
      web:
        condition: service_healthy

  beat:
    <<: *fluebook
    command: ["fluebook", "beat"]
    depends_on:
      web:
        condition: service_healthy

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: fluebook
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD to letters and digits}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "fluebook"]
      interval: 5s
      retries: 12

  redis:
    image: redis:7
    restart: unless-stopped
    healthcheck:
      test: ["CMD", "redis-cli", "ping"]
      interval: 5s
      retries: 12

volumes:
  home:
  database:
