# The image for kuberay.yaml. From the root of the checkout:
#     docker build -f clusters/Dockerfile -t YOUR-REGISTRY/hcp .
FROM debian:bookworm-slim

# KubeRay's health probes use wget.
RUN apt-get update -qq && apt-get install -qq --yes --no-install-recommends ca-certificates wget
COPY . /opt/hcp
RUN /opt/hcp/clusters/install.sh && rm -rf /opt/hcp/build /root/.cache /var/lib/apt/lists/*

# The operator runs `ray start` in a login shell, which resets the PATH. Without this file in its
# home, a head asks cloud metadata addresses where it runs.
RUN echo 'export PATH=/opt/hcp/.venv/bin:$PATH' >/etc/profile.d/hcp.sh && \
    useradd --create-home --uid 1000 ray && \
    echo '{}' >/home/ray/ray_bootstrap_config.yaml
USER 1000
WORKDIR /home/ray
ENV PATH=/opt/hcp/.venv/bin:$PATH \
    RAY_USAGE_STATS_ENABLED=0 RAY_USAGE_STATS_REPORT_URL="" RAY_worker_niceness=0
