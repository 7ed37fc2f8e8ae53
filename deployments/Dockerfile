FROM python:3.13-slim
# LightGBM needs OpenMP.
RUN apt-get update && apt-get install -y --no-install-recommends libgomp1 \
    && rm -rf /var/lib/apt/lists/*
COPY pyproject.toml README.md LICENSE /src/
COPY velotie /src/velotie
RUN pip install --no-cache-dir "/src[s3]"
