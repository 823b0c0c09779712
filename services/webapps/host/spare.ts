// Turns a process that was started ahead of need into one app's.

import type { Launch } from './messages'
import { wrap } from './wrap'

type WithEnv = { env?: unknown }

const withEnv = (options?: WithEnv): WithEnv => ({ ...options, env: options?.env ?? { ...process.env } })

export function becomeApp({ cwd, env, uid }: Launch): void {
  if (uid !== undefined) {
    process.setgroups!([])
    process.setgid!(uid)
    process.setuid!(uid)
  }
  process.chdir(cwd)
  Object.assign(process.env, env)

  // By default Bun gives children and workers the environment that this process was started with.
  for (const name of ['spawn', 'spawnSync'])
    wrap(Bun, name, (call, [first, second]) =>
      call(Array.isArray(first) ? [first, withEnv(second as WithEnv)] : [withEnv(first as WithEnv)]),
    )
  globalThis.Worker = new Proxy(Worker, {
    construct: (target, [file, options], kind) => Reflect.construct(target, [file, withEnv(options)], kind),
  })
}

/** Does ahead of time what most apps wait for: loading Hono, and Bun's first use of its transpiler. */
export async function warmUp(): Promise<void> {
  await Promise.all([import('hono'), import('hono/jsx/jsx-runtime')])
  new Bun.Transpiler({ loader: 'tsx' }).scan('export default 1')
}
