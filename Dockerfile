# tests/deploy/test_install.py runs the build stage's steps. No test builds the image itself.
FROM python:3.11-slim AS build
WORKDIR /source
COPY pyproject.toml constraints.txt hatch_build.py README.md LICENSE ./
COPY services services
ENV PIP_CONSTRAINT=constraints.txt PIP_BUILD_CONSTRAINT=constraints.txt
RUN python -m venv /opt/stowline
RUN /opt/stowline/bin/pip install --no-cache-dir .

FROM python:3.11-slim
COPY --from=build /opt/stowline /opt/stowline
RUN useradd --uid 10001 --create-home --home-dir /data stowline
ENV PATH=/opt/stowline/bin:$PATH PYTHONUNBUFFERED=1 STOWLINE_HOST=0.0.0.0 STOWLINE_PORT=8000
USER 10001
WORKDIR /data
EXPOSE 8000
HEALTHCHECK CMD ["python", "-c", "import urllib.request as u; u.urlopen('http://127.0.0.1:8000/healthz', timeout=5)"]
ENTRYPOINT ["stowline"]
CMD ["serve"]
