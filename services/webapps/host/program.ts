// Runs an app that is a command line, such as a Procfile's, and waits until it listens.

import { existsSync } from 'node:fs'
import { constants } from 'node:os'
import { join } from 'node:path'
import { STAND_IN_VARIABLES, STAND_INS } from '../../../shared/projects/stand-ins'
import type { Ready } from './from-host'

const POLL_MS = 15
const SOCKET = 'program'

async function listensAt(hostname: string, port: number): Promise<boolean> {
  const socket = await Bun.connect({ hostname, port, socket: { data() {} } }).catch(() => undefined)
  socket?.end()
  return socket !== undefined
}

export async function startProgram(command: string, socketFolder: string): Promise<Ready> {
  const { env } = process
  const options = (own: string | undefined, added: string): string => `${own ?? ''} ${added}`.trim()
  const child = Bun.spawn(['sh', '-c', command], {
    env: {
      HOST: '127.0.0.1',
      PYTHONUNBUFFERED: '1',
      ...env,
      PATH: [
        ...['node_modules/.bin', '.venv/bin', 'venv/bin'].map((bin) => join(process.cwd(), bin)),
        env.PATH,
        STAND_INS,
      ].join(':'),
      ...STAND_IN_VARIABLES,
      NOSE_SOCKET: join(socketFolder, SOCKET),
      BUN_OPTIONS: options(env.BUN_OPTIONS, `"--preload=${join(import.meta.dir, 'preload-bun.ts')}"`),
      NODE_OPTIONS: options(env.NODE_OPTIONS, `--require "${join(import.meta.dir, 'preload-node.cjs')}"`),
    },
    stdio: ['ignore', 'inherit', 'inherit'],
  })
  // The whole process group gets SIGTERM. This process stays, so that the program has time to tidy up.
  let isStopping = false
  process.on('SIGTERM', () => (isStopping = true))
  void child.exited.then((code) => {
    if (!isStopping)
      process.exit(child.signalCode ? 128 + constants.signals[child.signalCode as NodeJS.Signals] : code)
  })

  for (; ; await Bun.sleep(POLL_MS)) {
    if (existsSync(join(socketFolder, SOCKET))) return { type: 'ready', socket: SOCKET, awake: false }
    for (const hostname of ['127.0.0.1', '::1'] as const)
      if (await listensAt(hostname, Number(env.PORT))) return { type: 'ready', hostname, awake: false }
  }
}
