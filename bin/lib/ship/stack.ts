// What Docker Swarm needs for a shipped app: the stack file, Caddy's settings, and the script that deploys them.

import { PORT } from './image'
import type { Plan } from './plan'

const CADDY_IMAGE = 'caddy:2.11.4'

/** A `$` in the stack file or the script, where a template literal would take it for its own. */
const setting = (text: string): string => `\${${text}}`

/** Docker's names have up to 64 characters, and it adds its own endings to a stack's. */
const stackName = (app: string): string =>
  app.length <= 30 ? app : `${app.slice(0, 22)}-${Bun.hash.crc32(app).toString(36)}`

function oneReplica(stack: string): string {
  return `    volumes: [data:/data]
    deploy:
      # One, and stopped before its successor starts: replicas cannot share the data's files.
      replicas: 1
      endpoint_mode: dnsrr
      placement: { constraints: [node.labels.${stack}-data == here] }
      update_config: { order: stop-first, failure_action: rollback }
      restart_policy: { delay: 1s }
`
}

function replicated({ replicas, hasJobs }: Plan): string {
  const jobs = `
  # Jobs run here alone, and the old one is stopped before the new one starts, so none runs twice.
  jobs:
    <<: *app
    deploy:
      replicas: 1
      endpoint_mode: dnsrr
      update_config: { order: stop-first, failure_action: rollback }
`
  return `    deploy:
      replicas: ${replicas}
      # Caddy finds the replicas by DNS, and tries another if one is gone.
      endpoint_mode: dnsrr
      update_config: { order: start-first, failure_action: rollback }
      rollback_config: { order: start-first }
      restart_policy: { delay: 1s }
${hasJobs ? jobs : ''}`
}

export function stackFileFor(plan: Plan): string {
  const stack = stackName(plan.app)
  const names = Object.keys(plan.secrets)
  const secrets = names.map(
    (name, index) =>
      `  "${name}": { file: "secrets/${name}", name: "${stack}-${index}-${setting('RELEASE:-1')}" }\n`,
  )
  return `# For Docker Swarm. Run it with: sh deploy

version: "3.8"

x-app: &app
  image: ${setting(`IMAGE:-${stack}`)}
  init: true
  stop_grace_period: 30s
  logging: { driver: json-file, options: { max-size: 10m, max-file: "3" } }
  secrets: ${JSON.stringify(names)}

services:
  web:
    <<: *app
    environment: { NOSE_BEHIND_PROXY: "1"${plan.keepsData ? '' : ', NOSE_JOBS: "off"'} }
${plan.keepsData ? oneReplica(stack) : replicated(plan)}
  caddy:
    image: ${CADDY_IMAGE}
    environment: { DOMAIN: "${setting('DOMAIN:-:80')}" }
    # Host mode keeps visitors' addresses, and needs no IPVS in the kernel.
    ports:
      - { target: 80, published: "${setting('HTTP_PORT:-80')}", mode: host }
      - { target: 443, published: "${setting('HTTPS_PORT:-443')}", mode: host }
    configs: [{ source: caddyfile, target: /etc/caddy/Caddyfile }]
    volumes: [caddy:/data]
    deploy:
      mode: global
      endpoint_mode: dnsrr
      placement: { constraints: [node.role == manager] }

volumes:
  caddy:
${plan.keepsData ? '  data:\n' : ''}
# Swarm never changes a config or a secret, so a new one needs a new name.
configs:
  caddyfile: { file: Caddyfile, name: "${stack}-caddy-${setting('CADDYFILE_SUM:-1')}" }
${names.length > 0 ? `\nsecrets:\n${secrets.join('')}` : ''}`
}

export const CADDYFILE = `{$DOMAIN} {
	reverse_proxy {
		dynamic a web ${PORT} {
			refresh 500ms
		}
		# A request waits for a replica. One that a replica may have acted on is sent again only if it is a GET.
		lb_try_duration 60s
		lb_try_interval 50ms
		transport http {
			dial_timeout 1s
			compression off
		}
	}
}
`

const bringData = (stack: string): string => `
# The first deploy ties the app to this machine, which has its volume, and brings the data.
if [ -z "$(docker node ls -q --filter node.label=${stack}-data=here)" ]; then
  docker node update --label-add ${stack}-data=here "$(docker info -f '{{.Swarm.NodeID}}')" >/dev/null
fi
if [ -f data.tar.gz ]; then
  docker run --rm -i --network none -v ${stack}_data:/data "$IMAGE" sh -c '
    if [ -n "$(ls -A /data)" ]; then echo "The volume has data already, so data.tar.gz is not used."
    else tar -xz -C /data --strip-components=1 || { find /data -mindepth 1 -delete; exit 1; }; fi' <data.tar.gz
fi
`

export function deployScriptFor({ app, secrets, keepsData }: Plan): string {
  const stack = stackName(app)
  return `#!/bin/sh
# Builds ${app}, and starts or updates it on the swarm that this machine manages. README.md has the settings.
set -eu
cd "$(dirname "$0")"
fail() { echo "deploy: $*" >&2; exit 1; }

set -a
if [ -f settings ]; then . ./settings; fi
RELEASE=$(date -u +%Y%m%d-%H%M%S)
IMAGE=${setting('REGISTRY:-localhost')}/${stack}:$RELEASE
CADDYFILE_SUM=$(cksum <Caddyfile | cut -d ' ' -f 1)
set +a

[ "$(docker info -f '{{.Swarm.ControlAvailable}}')" = true ] || fail "this machine manages no swarm. Run: docker swarm init"
[ -n "${setting('REGISTRY:-')}" ] || [ "$(docker node ls -q | wc -l)" -eq 1 ] || fail "the swarm has several machines, so set REGISTRY"
for name in ${Object.keys(secrets).join(' ')}; do
  [ -s "secrets/$name" ] || fail "put the value of $name in secrets/$name, with no line break after it"
done

docker build -t "$IMAGE" .
if [ -n "${setting('REGISTRY:-')}" ]; then docker push "$IMAGE"; fi
${keepsData ? bringData(stack) : ''}
docker stack deploy --prune --with-registry-auth --resolve-image never -c stack.yml ${stack}
echo "Swarm is starting $IMAGE. A release that does not start is rolled back. Follow it with: docker stack ps ${stack}"
`
}
