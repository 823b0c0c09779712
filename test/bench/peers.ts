// Peers are fetched when the benchmark runs. They are not dependencies of the product.

import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describeCaddy, ensureCaddy } from '../../ops/launcher/caddy'
import { ensureTool, findProgram, toolsDir } from '../../ops/launcher/tools'
import { INSTALL_DIR } from '../../shared/config/config'
import { must } from '../support/checkout'
import { same, timed } from './report'

export const NOSE = ['node', join(INSTALL_DIR, 'ops/nose.mjs')]

export async function nushell() {
  const folder = join(toolsDir(), 'nushell')
  const nu = join(folder, `node_modules/@nushell/${process.platform}-${process.arch}/bin/nu`)
  if (!existsSync(nu))
    await must(['npm', 'install', '--prefix', folder, '--ignore-scripts', 'nushell@0.115.1'])
  return [nu, '--no-config-file', '-c']
}

export async function debianPeer(program) {
  await ensureTool({ program, debian: program, homebrew: program.replace(/[\d.]+$/, '') })
  // Debian's own, ahead of any other build on PATH.
  return existsSync(`/usr/bin/${program}`) ? `/usr/bin/${program}` : findProgram(program)
}

// With this variable, Node reads every certificate as it starts, which doubles its time.
const { NODE_EXTRA_CA_CERTS: _, ...env } = process.env

/** Runs a process to its end, and checks its output. */
export const timeOf = (command, answer, cwd?) =>
  timed(async () => same(await must(command, { cwd, env }), String(answer)))

/** Requests a second over 32 connections, none of which may fail. */
export async function requestRate(url, host) {
  const output = await must([await debianPeer('wrk'), '-t1', '-c32', '-d3s', '-H', `Host: ${host}`, url])
  same(/Non-2xx.*|Socket errors.*/.exec(output)?.[0], undefined)
  return Number(/Requests\/sec: +([\d.]+)/.exec(output)[1])
}

/** Proportional set size, in bytes: shared pages are split between those who share them. */
export const pssOf = (pid) =>
  Number(/^Pss: +(\d+)/m.exec(readFileSync(`/proc/${pid}/smaps_rollup`, 'utf8'))?.[1] ?? 0) * 1024

export const HELLO_APP = `import { Hono } from 'hono'
const block = new Uint8Array(1 << 20)
export default new Hono()
  .get('/', (c) => c.text('hello'))
  .get('/big', () => {
    let left = 300
    return new Response(new ReadableStream({ pull: (stream) => (left-- > 0 ? stream.enqueue(block) : stream.close()) }))
  })
`

/** The same app served directly by Bun, as a baseline. */
export function spawnBare(entry, socket) {
  const code = `Bun.serve({ unix: ${JSON.stringify(socket)}, fetch: (await import(${JSON.stringify(entry)})).default.fetch })`
  return Bun.spawn([process.execPath, '-e', code], {
    env: { ...process.env, NODE_PATH: join(INSTALL_DIR, 'node_modules') },
  })
}

/** The system's Caddy, and the one that the launcher chooses, if that is another. */
export async function caddies() {
  const [own, chosen] = [await describeCaddy(findProgram('caddy')), await ensureCaddy()]
  return own.version === chosen.version ? [own] : [own, chosen]
}
