FROM python:3.11-slim-bookworm

RUN apt-get update \
    && apt-get install -y --no-install-recommends \
        libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-dejavu-core \
    && rm -rf /var/lib/apt/lists/*

WORKDIR /src
COPY requirements.txt requirements-dev.txt ./
RUN pip install --no-cache-dir -r requirements.txt -c requirements-dev.txt "django-storages[s3]"
COPY . .
RUN pip install --no-cache-dir --no-deps . \
    && useradd --create-home fluebook \
    && install -d -o fluebook -m 700 /data

USER fluebook
WORKDIR /data
ENV FLUEBOOK_HOME=/data
EXPOSE 8000
CMD ["fluebook", "serve", "--host", "0.0.0.0"]
