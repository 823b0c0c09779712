// What `nose doctor` says about the container engine. ops/containers/nose looks at it from the host.

import { config } from '../../shared/config/config'

/** One check's result. `fix` is set for a fault, and `advice` where the fleet works anyway. */
export type Finding = { text: string; fix?: string; advice?: string }

const engine = (): string => process.env.NOSE_ENGINE ?? ''

export const isRootless = (): boolean => engine().startsWith('rootless')

/** Rootless Docker's "host" network is a namespace of its own. Rootless Podman's is the real one. */
export const reachesLan = (): boolean => engine() !== 'rootless docker'

function publishing(): Finding {
  const lowest = Math.min(config().httpPort, config().httpsPort)
  if (!isRootless() || lowest >= Number(process.env.NOSE_LOWEST_PORT))
    return { text: `${engine()}, which may publish port ${lowest}` }
  return {
    text: `${engine()} may not publish port ${lowest}`,
    fix: `Put NOSE_HTTP_PORT=8064 and NOSE_HTTPS_PORT=8443 in .env. Or run: echo net.ipv4.ip_unprivileged_port_start=${lowest} | sudo tee /etc/sysctl.d/nose.conf && sudo sysctl --system`,
  }
}

function boot(): Finding {
  const steps = [
    isRootless() && 'sudo loginctl enable-linger $USER',
    engine().endsWith('podman') && 'have a unit of yours run `docker compose up -d`',
  ].filter(Boolean)
  return steps.length > 0
    ? { text: `${engine()} needs help to start the fleet`, advice: `Once: ${steps.join(', and ')}` }
    : { text: 'Docker starts the fleet' }
}

export const engineFindings = (): Record<string, () => Finding> =>
  engine() ? { Engine: publishing, Boot: boot } : {}
