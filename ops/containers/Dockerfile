FROM oven/bun:1.5.0-slim AS source
COPY . /app
# Apps run as other users, whatever the checkout's modes were. In a stage of its own, this adds no second copy.
RUN chmod -R a+rX /app

FROM oven/bun:1.5.0-slim
LABEL nose-pluto=service

# git keeps projects' versions, ssh makes the tunnel, and curl does the health checks.
RUN apt-get update \
  && apt-get install -y --no-install-recommends ca-certificates curl git openssh-client \
  && rm -rf /var/lib/apt/lists/* \
  && groupadd -g 7000 nose && useradd -u 7000 -g nose -d /tmp nose

# More Debian packages, for apps in other languages. See docs/webapps.md.
ARG NOSE_PACKAGES=
RUN if [ -n "$NOSE_PACKAGES" ]; then \
  apt-get update && apt-get install -y --no-install-recommends $NOSE_PACKAGES && rm -rf /var/lib/apt/lists/*; fi
# Bun stands in for Node, unless that was among them.
RUN [ -e /usr/bin/node ] || ln -s "$(command -v bun)" /usr/bin/node

# When a container restarts, some engines give a tmpfs the mode of the folder beneath it.
RUN mkdir -p /state/run && install -d -m 1777 /state/run/health && install -d -m 0711 /state/run/apps

WORKDIR /app
COPY package.json bun.lock ./
# The image has Bun already, and the prebuilds are for another runtime.
RUN bun install --frozen-lockfile --production --ignore-scripts \
  && rm -rf node_modules/bun node_modules/@oven node_modules/bare-*/prebuilds /root/.bun/install/cache

COPY --from=source /app .

ARG NOSE_COMMIT=
ENV NOSE_COMMIT=$NOSE_COMMIT NOSE_IN_CONTAINER=1 NOSE_DIR=/nose NOSE_STATE=/state HOME=/tmp NODE_ENV=production \
  NODE_PATH=/app/node_modules BUN_RUNTIME_TRANSPILER_CACHE_PATH=0
ENTRYPOINT []
