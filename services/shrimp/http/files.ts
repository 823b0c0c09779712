// HTTP routes for the page's file access: editing, completion, uploads and downloads. These bypass the Redis
// inbox, so they can be large and need not wait for a running command. Only the gateway can reach this
// socket, and it checks the owner's token.

import { statSync } from 'node:fs'
import { mkdir } from 'node:fs/promises'
import { basename, dirname, join, resolve } from 'node:path'
import { Hono } from 'hono'
import * as v from 'valibot'
import { isFolder, namesIn, stampOf, writeAtomic } from '../../../shared/base/files'
import { messageOf, Problem } from '../../../shared/base/problem'
import { run } from '../../../shared/base/run'
import { findCommand } from '../../../shared/commands/catalog'
import { config } from '../../../shared/config/config'
import { checkProjectName, DEFAULT_PROJECT } from '../../../shared/config/names'
import { projectDir, statePath } from '../../../shared/config/paths'
import { listProjects } from '../../../shared/projects/projects'
import { check } from '../../../shared/protocol/requests'
import { readHistory } from '../../../shared/shell/history'
import { readForEditing, saveEdited } from '../../../shared/text/editing'
import type { Bundle } from './bundle'
import { columns } from './columns'
import { gameSaves } from './game-saves'

const MAX_COMPLETIONS = 200
const HISTORY_FOR_TABS = 2000

const pathOf = ({ path = '', cwd = config().dir }: Record<string, string | undefined>): string =>
  resolve(cwd, path)

/** The owner's own copy of C64 Pro Mono, whose licence does not let us ship it. */
export function ownersFont(): string | undefined {
  return [projectDir(DEFAULT_PROJECT), config().dir].flatMap((folder) =>
    namesIn(folder)
      .filter((name) => /^C64.?Pro.?Mono.*\.(?:woff2?|[ot]tf)$/i.test(name))
      .map((name) => join(folder, name)),
  )[0]
}

const bundles = new Map<string, { stamp: string; bundle: Bundle }>()

async function bundleOf(project: string, name: string): Promise<Bundle> {
  const command = findCommand(checkProjectName(project), name)
  // The shape's type is not checked: a game with a syntax error has none, and bundling reports that error.
  if (!command) throw new Problem(`There is no game or browser command named ${name}`)
  const { file, isBuiltIn } = command
  const known = bundles.get(file)
  if (known?.stamp === stampOf(file)) return known.bundle
  const { output, code } = await run(
    [
      process.execPath,
      '--no-env-file',
      join(import.meta.dir, 'bundle.ts'),
      file,
      isBuiltIn ? 'built-in' : command.shape.type,
    ],
    { cwd: '/', timeout: 30_000 },
  )
  const bundle: Bundle =
    code === 0 ? JSON.parse(output) : { error: `${file} could not be bundled in 30 seconds` }
  if (isBuiltIn && 'code' in bundle) bundles.set(file, { stamp: stampOf(file), bundle })
  return isBuiltIn ? bundle : { ...bundle, project: basename(dirname(dirname(file))) }
}

async function receive({ body, signal }: Request, path: string): Promise<{ path: string }> {
  await writeAtomic(path, async (file) => {
    for await (const chunk of body ?? []) await file.writeFile(chunk)
    signal.throwIfAborted()
  })
  return { path }
}

/** Checks the site's headers from the server, because a page cannot detect that its iframe was blocked. */
async function refusesFraming(url: string): Promise<boolean> {
  const response =
    /^https?:/.test(url) &&
    (await fetch(url, { method: 'HEAD', signal: AbortSignal.timeout(5000) }).catch(() => undefined))
  if (!response) return false
  const ancestors = /frame-ancestors([^;]*)/i.exec(response.headers.get('content-security-policy') ?? '')?.[1]
  return ancestors === undefined
    ? /deny|sameorigin/i.test(response.headers.get('x-frame-options') ?? '')
    : !/\s(?:\*|https:)(?:\s|$)/.test(ancestors)
}

export const files = new Hono()
  .onError((error, c) => c.json({ error: messageOf(error), hint: (error as Problem).hint }, 400))
  .route('/saves', gameSaves)
  .route('/columns', columns)
  .get('/projects', (c) => c.json(listProjects()))
  .get('/history', async (c) => c.json((await readHistory()).slice(-HISTORY_FOR_TABS)))
  .get('/font', (c) => (ownersFont() ? new Response(Bun.file(ownersFont()!)) : c.notFound()))
  .get('/bundle', async (c) =>
    c.json(await bundleOf(c.req.query('project') ?? '', c.req.query('name') ?? '')),
  )

  .get('/names', (c) => {
    const folder = pathOf(c.req.query())
    const start = (c.req.query('start') ?? '').normalize().toLowerCase()
    const matches = (name: string): boolean =>
      name.normalize().toLowerCase().startsWith(start) && (start !== '' || !name.startsWith('.'))
    const names = namesIn(folder).filter(matches).sort()
    // Keep the last name too: the common prefix of a sorted list is that of its first and last names.
    const kept = names.length > MAX_COMPLETIONS ? [...names.slice(0, MAX_COMPLETIONS), names.at(-1)!] : names
    return c.json(kept.map((name) => (isFolder(join(folder, name)) ? `${name}/` : name)))
  })

  .get('/stamp', (c) => {
    const path = pathOf(c.req.query())
    return c.json({ path, stamp: stampOf(path), isFolder: isFolder(path) })
  })
  .get('/text', async (c) =>
    c.json({ path: pathOf(c.req.query()), ...(await readForEditing(pathOf(c.req.query()))) }),
  )
  .put('/text', async (c) => {
    const path = pathOf(c.req.query())
    const { text, stamp } = check(
      v.object({ text: v.string(), stamp: v.optional(v.string()) }),
      await c.req.json(),
      'request',
    )
    if (stamp !== undefined && stamp !== stampOf(path))
      return c.json({ error: 'The file has changed on disk' }, 409)
    await saveEdited(path, text)
    return c.json({ stamp: stampOf(path) })
  })

  .get('/file', async (c) => {
    const path = pathOf(c.req.query())
    if (isFolder(path))
      return c.body((await import('./folder-archive')).folderArchive(path), 200, {
        'x-archive-extension': '.tar.gz',
      })
    if (!statSync(path).isFile()) throw new Problem(`${path} is not a file`)
    return new Response(Bun.file(path))
  })
  .put('/file', async (c) => {
    const path = pathOf(c.req.query())
    if (stampOf(path) && !c.req.query('force')) return c.json({ error: `${path} exists already` }, 409)
    if (c.req.query('parents')) await mkdir(dirname(path), { recursive: true })
    return c.json(await receive(c.req.raw, path))
  })
  .put('/folder', async (c) => {
    const path = pathOf(c.req.query())
    await mkdir(path, { recursive: true })
    return c.json({ path })
  })
  // A dropped cartridge is stored outside the projects until the owner confirms unpacking it.
  .put('/cartridge', async (c) => c.json(await receive(c.req.raw, statePath('shrimp', 'dropped.png'))))
  .get('/framing', async (c) => c.json({ refuses: await refusesFraming(c.req.query('url') ?? '') }))
