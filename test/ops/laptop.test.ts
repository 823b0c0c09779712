// `nose shell` and `nose types`.

import { expect, test } from 'bun:test'
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { run } from '../../shared/base/run'
import { INSTALL_DIR } from '../../shared/config/config'
import { nose, useFleet } from '../support/fleet'
import { Laptop } from '../support/git'
import { scratch, writeFiles } from '../support/scratch'
import { isAlive, until } from '../support/wait'

const fleet = useFleet()
const laptopEnv = (more = {}) => ({ ...process.env, NOSE_DIR: scratch(), NOSE_STATE: scratch(), ...more })

/** `nose shell` on a real pseudo-terminal. */
function openShell(env, cwd) {
  let screen = ''
  const child = Bun.spawn(['node', join(INSTALL_DIR, 'ops/nose.mjs'), 'shell'], {
    env: { ...env, TERM: 'xterm' },
    cwd,
    terminal: { data: (_, bytes) => (screen += Buffer.from(bytes)) },
  })
  return {
    exited: child.exited,
    /** Gives what appeared. */
    async type(keys, awaited) {
      if (keys) screen = ''
      child.terminal.write(keys)
      await until(() => awaited.test(Bun.stripANSI(screen))).catch(() => expect(screen).toMatch(awaited))
      return screen
    },
  }
}

async function useShell(shell) {
  await shell.type('', /> $/)
  await shell.type('twice = fn n:\r', /… $/)
  await shell.type('n * 2\rend\r', /> $/)
  await shell.type('twice 21\r', /42\s+\S*> $/)
  await shell.type("cat 'my n\t", /my notes\.txt'/)
  await shell.type(' | upca\t', /upcase/)
  await shell.type('\r', /MILK\s+\S*> $/)
  await shell.type(`run sh -c 'echo waiting | rev; sleep 500'\r`, /gnitiaw/)
  await shell.type('\x03', /Cancelled[\s\S]*> $/)
  await shell.type('half a line\x03', /\^C[\s\S]*> $/)
  await shell.type('twice 50\r', /100\s+\S*> $/)
}

test('nose shell runs here, with completion, Ctrl-C and a history that lasts', async () => {
  const [env, cwd] = [laptopEnv(), scratch({ 'my notes.txt': 'milk' })]
  const shell = openShell(env, cwd)
  await useShell(shell)
  await shell.type('\x04', /^/)
  expect(await shell.exited).toBe(0)
  const again = openShell(env, cwd)
  await again.type('', /> $/)
  await again.type('\x1b[A', /twice 50/)
  await again.type('\x15exit\r', /exit/)
  expect(await again.exited).toBe(0)
})

test('nose shell runs on the fleet that NOSE_URL names, and hides a secret', async () => {
  fleet.write({ 'root/my notes.txt': 'milk' })
  const shell = openShell(laptopEnv({ NOSE_URL: fleet.url }), scratch())
  await shell.type('', /Password: $/)
  await shell.type(`${fleet.env.NOSE_PASSWORD}\r`, /localhost:root> $/)
  await useShell(shell)
  await shell.type('secret set KEY\r', /Value of KEY: $/)
  expect(await shell.type('hush-hush\r', /Set KEY[\s\S]*> $/)).not.toContain('hush')
  await shell.type('\x1b[A', /secret set KEY/)
  await shell.type('\x15exit\r', /exit/)
  expect(await shell.exited).toBe(0)
  expect(await fleet.tab.value('run printenv KEY | trim | length')).toBeGreaterThan(0)
})

test('nose shell takes lines from a pipe, and a token in place of the password', async () => {
  const env = laptopEnv({ NOSE_URL: fleet.url, NOSE_TOKEN: await fleet.tab.value('token new laptop') })
  const { output, errors, code } = await nose(['shell'], {
    env,
    input: 'x = 2\nnonsense 1\nif x > 1:\n  x + 1\nend\n',
  })
  expect([output.trim().split('\n').at(-1), errors, code]).toEqual([
    '3',
    expect.stringContaining('Command not found'),
    1,
  ])
  expect((await nose(['exec', '1'], { env: { ...env, NOSE_TOKEN: 'wrong' } })).errors).toContain(
    'does not know NOSE_TOKEN',
  )
})

test('when its reader leaves, nose exec stops the line and logs out', async () => {
  fleet.write({
    'root/bin/endless.ts':
      'export default async function* () { for (;; await Bun.sleep(20)) yield process.pid }',
  })
  const tokens = () => readdirSync(fleet.state('gateway/tokens'))
  const before = tokens()
  const line = ['sh', '-c', '"$0" exec endless | head -1', join(INSTALL_DIR, 'ops/nose.mjs')]
  const runner = Number((await run(line, { env: fleet.env })).output)
  expect([runner > 0, tokens()]).toEqual([true, before])
  await until(() => !isAlive(runner))
})

const CODE = {
  'index.tsx': `import { Hono } from 'hono'\nimport { dataPath } from '@/project'\nexport default new Hono().get('/', (c) => c.html(<p>{Bun.file(dataPath('a')).size}</p>))`,
  'bin/hi.ts': `import { sessionGet } from '@/session'\nexport default (): string => sessionGet('project')`,
}
const OWN = JSON.stringify({
  compilerOptions: {
    jsx: 'react-jsx',
    jsxImportSource: 'hono/jsx',
    module: 'preserve',
    types: ['bun'],
    skipLibCheck: true,
    noEmit: true,
  },
})

test.each([
  ['no', {}],
  ['its own', { 'tsconfig.json': OWN }],
])(
  'nose types lets tsc check a project with %s settings, and leaves git nothing to commit',
  async (_, own) => {
    const laptop = await Laptop.with('', { ...CODE, ...own })
    for (const _ of [1, 2])
      expect((await nose(['types'], { cwd: laptop.folder, env: laptopEnv() })).code).toBe(0)
    expect(await laptop.must('status', '--short')).toBe('')
    if (own['tsconfig.json']) expect(readFileSync(join(laptop.folder, 'tsconfig.json'), 'utf8')).toBe(OWN)
    writeFiles(laptop.folder, {
      'wrong.ts': `import { dataPath } from '@/project'\nexport const n: number = dataPath()`,
    })
    const { output } = await run([join(INSTALL_DIR, 'node_modules/.bin/tsc')], { cwd: laptop.folder })
    expect(output.trim().split('\n')).toEqual([expect.stringMatching(/^wrong\.ts.*TS2322/)])
  },
)
