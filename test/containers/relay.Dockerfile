# A bare Debian server, for ops/relay to set up. The packages come first so that the test needs no network.
FROM oven/bun:1.5.0-slim
RUN apt-get update && apt-get install -y --no-install-recommends openssh-server caddy ca-certificates
ENTRYPOINT []
