# The whole fleet. Services reach each other only through Unix sockets in volumes, and each one mounts
# just what it needs. docs/architecture.md has the reasons, and docs/operations.md the settings.

x-settings: &settings
  NOSE_HOST: ${NOSE_HOST:-nose-pluto.local}
  NOSE_HTTP_PORT: ${NOSE_HTTP_PORT:-80}
  NOSE_HTTPS_PORT: ${NOSE_HTTPS_PORT:-443}
  NOSE_RELAY: ${NOSE_RELAY:-}
  NOSE_SHARE_SERVICE: ${NOSE_SHARE_SERVICE:-}
  NO_DNS: ${NO_DNS:-}
  NOSE_TRUSTED_PROXIES: ${NOSE_TRUSTED_PROXIES:-}
  NOSE_CERTIFICATES: ${NOSE_CERTIFICATES:-}

# `init` builds this image, and the other services run it. Two checkouts on one machine each have their own.
x-image: &image
  image: localhost/nose-pluto:${COMPOSE_PROJECT_NAME:-latest}
  pull_policy: never

x-health: &health
  interval: 10s
  timeout: 9s
  retries: 3
  start_period: 30s

x-logging: &logging
  driver: json-file
  options: { max-size: 2m, max-file: "2" }

x-container: &container
  restart: unless-stopped
  init: true
  user: "7000:7000"
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  tmpfs: ["/tmp:exec,mode=1777,size=256m", "/state/run/health:mode=1777,size=1m"]
  mem_limit: 256m
  pids_limit: 256
  logging: *logging
  depends_on:
    init: { condition: service_completed_successfully }

x-gateway: &gateway
  <<: [*image, *container]
  network_mode: none
  environment:
    <<: *settings
    NOSE_PASSWORD: ${NOSE_PASSWORD:-}
  volumes:
    - gateway:/state/gateway
    - redis-socket:/state/run/redis
    - web-sockets:/state/run/web
    - files-socket:/state/run/files

services:
  init:
    <<: *image
    build:
      context: .
      dockerfile: ops/containers/Dockerfile
      args:
        NOSE_COMMIT: ${NOSE_COMMIT:-}
        NOSE_PACKAGES: ${NOSE_PACKAGES:-}
    command: [bun, ops/containers/init.ts]
    restart: "no"
    network_mode: none
    read_only: true
    cap_drop: [ALL]
    cap_add: [CHOWN, DAC_OVERRIDE, FOWNER, FSETID]
    security_opt: ["no-new-privileges:true"]
    tmpfs: [/tmp, /state]
    mem_limit: 512m
    pids_limit: 256
    logging: *logging
    environment:
      <<: *settings
      NOSE_PASSWORD: ${NOSE_PASSWORD:-}
    volumes:
      - ${NOSE_DIR:-~/nose}:/nose
      - .:/checkout:ro
      - ./.upgrade:/state/upgrade
      - gateway:/state/gateway
      - shrimp:/state/shrimp
      - webapps:/state/webapps
      - tunnel:/state/tunnel
      - mdns:/state/mdns
      - projects:/state/projects
      - shares:/state/shares
      - redis:/state/redis
      - caddy:/state/caddy
      - redis-socket:/state/run/redis
      - web-sockets:/state/run/web
      - files-socket:/state/run/files
      - share-sockets:/state/run/shares

  caddy:
    <<: *container
    image: caddy:2.11.4
    entrypoint: [sh, /start-caddy, caddy, /etc/caddy/Caddyfile]
    cap_add: [NET_BIND_SERVICE]
    networks: [front]
    ports:
      - ${NOSE_HTTP_PORT:-80}:${NOSE_HTTP_PORT:-80}
      - ${NOSE_HTTPS_PORT:-443}:${NOSE_HTTPS_PORT:-443}
    environment:
      <<: *settings
      NOSE_BIND: 0.0.0.0
      NOSE_RUN: /state/run
      NOSE_ADDRESS_FILE: /state/mdns/address
      XDG_DATA_HOME: /state/caddy
      XDG_CONFIG_HOME: /tmp
    volumes:
      - ./Caddyfile:/etc/caddy/Caddyfile:ro
      - ./ops/start-caddy:/start-caddy:ro
      - mdns:/state/mdns:ro
      - ./ops/containers/check:/check:ro
      - caddy:/state/caddy
      - web-sockets:/state/run/web
    healthcheck:
      <<: *health
      test: sh /check wget -qO- http://127.0.0.1:$$NOSE_HTTP_PORT/.nose/alive

  redis:
    <<: *container
    image: redis:7.4.6
    entrypoint: [sh, /start-redis, /state/redis, /state/run/redis/redis.sock]
    network_mode: none
    mem_limit: 448m
    volumes:
      - ./ops/start-redis:/start-redis:ro
      - ./ops/containers/check:/check:ro
      - redis:/state/redis
      - redis-socket:/state/run/redis
    healthcheck:
      <<: *health
      test: sh /check redis-cli -s /state/run/redis/redis.sock ping

  gateway:
    <<: *gateway
    command: [bun, services/gateway/main.ts]
    healthcheck:
      <<: *health
      test: sh ops/containers/check curl -f --unix-socket /state/run/health/gateway.sock http://localhost/

  gateway-2:
    <<: *gateway
    profiles: [second-gateway]
    command: [bun, services/gateway/main.ts, "2"]
    healthcheck:
      <<: *health
      test: sh ops/containers/check curl -f --unix-socket /state/run/health/gateway-2.sock http://localhost/

  shrimp:
    <<: [*image, *container]
    # Root only for long enough to become the owner of the projects.
    command: [sh, ops/containers/as-owner, bun, services/shrimp/main.ts]
    user: "0:7000"
    cap_add: [SETUID, SETGID, KILL]
    networks: [commands]
    mem_limit: 1800m
    pids_limit: 2048
    environment:
      <<: *settings
      BUN_INSTALL_CACHE_DIR: /state/shrimp/packages
    volumes:
      - ${NOSE_DIR:-~/nose}:/nose
      - ./.upgrade:/state/upgrade
      - shrimp:/state/shrimp
      - projects:/state/projects
      - redis-socket:/state/run/redis
      - files-socket:/state/run/files
    healthcheck:
      <<: *health
      # The socket is the owner's, and root here may not override that.
      test: sh ops/containers/check sh ops/containers/as-owner curl -f --unix-socket /state/run/health/shrimp.sock http://localhost/

  webapps:
    <<: [*image, *container]
    # Root, to start each app as a user of its own. Apps get none of these capabilities.
    command: [bun, services/webapps/main.ts]
    user: "0:7000"
    cap_add: [SETUID, SETGID, KILL, CHOWN, DAC_OVERRIDE, FOWNER]
    networks: [apps]
    tmpfs: ["/tmp:mode=1777,size=256m", "/state/run/health:mode=0770,size=1m", "/state/run/apps:mode=0711"]
    mem_limit: 2g
    pids_limit: 4096
    ulimits: { nproc: 512 }
    environment: *settings
    volumes:
      - ${NOSE_DIR:-~/nose}:/nose:ro
      - webapps:/state/webapps
      - projects:/state/projects
      # Inside a folder that no app can enter.
      - ${NOSE_CERTIFICATES:-no-certificates}:/state/webapps/certificates:ro
      - shares:/state/shares:ro
      - redis-socket:/state/run/redis
      - web-sockets:/state/run/web
      - share-sockets:/state/run/shares
    healthcheck:
      <<: *health
      test: sh ops/containers/check curl -f --unix-socket /state/run/health/webapps.sock http://localhost/

  tunnel:
    <<: [*image, *container]
    command: [bun, services/tunnel/main.ts]
    networks: [tunnel]
    environment: *settings
    volumes:
      - tunnel:/state/tunnel
      - shares:/state/shares
      - redis-socket:/state/run/redis
      - share-sockets:/state/run/shares
    healthcheck:
      <<: *health
      test: sh ops/containers/check curl -f --unix-socket /state/run/health/tunnel.sock http://localhost/

  mdns:
    <<: [*image, *container]
    command: [bun, services/mdns/main.ts]
    network_mode: host
    environment: *settings
    volumes:
      - ${NOSE_DIR:-~/nose}:/nose:ro
      - mdns:/state/mdns
      - redis-socket:/state/run/redis
    healthcheck:
      <<: *health
      test: sh ops/containers/check curl -f --unix-socket /state/run/health/mdns.sock http://localhost/

# A network for each service, so that an app can reach no other container by address.
networks:
  front:
  commands:
  apps:
  tunnel:

volumes:
  gateway:
  shrimp:
  webapps:
  tunnel:
  mdns:
  projects:
  shares:
  redis:
  caddy:
  redis-socket:
  web-sockets:
  files-socket:
  share-sockets:
  no-certificates:
