// `check`, and with it how TypeScript sees a project.

import { expect, test } from 'bun:test'
import { cpSync, readdirSync } from 'node:fs'
import { join, relative } from 'node:path'
import { INSTALL_DIR } from '../../shared/config/config'
import { projectDir } from '../../shared/config/paths'
import { writeFiles } from '../support/scratch'
import { valueFrom } from '../support/shrimp'

async function check(project, files) {
  const folder = writeFiles(projectDir(project), files)
  const before = readdirSync(folder, { recursive: true }).sort()
  const errors = await valueFrom(`check ${project}`)
  expect(readdirSync(folder, { recursive: true }).sort()).toEqual(before)
  return errors.map(({ file, line, message }) => `${relative(folder, file)}:${line} ${message}`)
}

test('with no set-up it knows Bun, Hono, JSX and @/, and the templates have no errors', async () => {
  cpSync(join(INSTALL_DIR, 'bin/templates'), projectDir('plain'), { recursive: true })
  const errors = await check('plain', {
    'index.tsx': `import Database from 'bun:sqlite'; import fs from 'node:fs'; import crypto from 'node:crypto'
      import { Hono } from 'hono'
      import { upgradeWebSocket } from 'hono/bun'
      import { etag } from 'hono/etag'
      import { useState } from 'hono/jsx'
      import { dataPath } from '@/project'
      import ship from './ship.png'
      declare module 'hono' { interface ContextVariableMap { user: string } }
      export const all = [new Database(dataPath('db')), Bun.version, useState, ship.length, fs.statSync, crypto.hash]
      export default new Hono().use(etag()).get('/ws', upgradeWebSocket(() => ({}))).get('/', (c) => {
        const user: number = c.get('user')
        return c.html(<p class="a">{user}</p>)
      })`,
    'wide (é) #1.ts': Buffer.from('\ufeff// a\r\n\r\nimport "./a.css"; nothing\r\n', 'utf16le'),
    'pub/video.ts': Buffer.from([0x47, 0x40, 0, 0x10, 0, 0, 0xb0, 0x0d, 0, 1, 0xc1, 0, 0]),
    'syntax.js': 'let = = 1',
    'bin/a.shrimp': 'ls\necho )',
    'bin/b.shrimp': 'ls | where size > 1',
  })
  expect(errors).toEqual([
    "index.tsx:11 Type 'string' is not assignable to type 'number'.",
    'syntax.js:1 Expression expected.',
    "wide (é) #1.ts:3 Cannot find name 'nothing'.",
    expect.stringMatching(/^bin\/a.shrimp:2 /),
  ])
})

test('a project’s own settings, JSX and packages come first, but not for its commands', async () => {
  const errors = await check('own', {
    'package.json': JSON.stringify({ scripts: { build: 'x' }, dependencies: { react: '19' } }),
    'tsconfig.json': '{ "files": [], "references": [{ "path": "./tsconfig.app.json" }] }',
    'tsconfig.app.json': `{ // As older generators write it.
      "compilerOptions": { "strict": false, "moduleResolution": "node", "jsx": "preserve", "baseUrl": ".", "paths": { "@/*": ["src/*"] } },
      "exclude": ["old"] }`,
    'node_modules/react/package.json': '{ "name": "react", "version": "19.0.0" }',
    'node_modules/react/jsx-runtime.d.ts':
      'export namespace JSX { interface IntrinsicElements { p: { className?: string } } }',
    'src/mine.ts': 'export const mine = (loose) => loose',
    'src/page.tsx': `import { mine } from '@/mine'
      import { mine as again } from 'src/mine'
      import { dataPath } from '@/project'
      import { Hono } from 'hono'
      export const all = [mine, again, dataPath, Hono, Bun.version, <p className="a" />]
      export const wrong = <div />`,
    'bin/hello.tsx': "import { mine } from '@/mine'\nexport default () => <div class={mine} />",
    'old/a.ts': 'nothing',
    'dist/a.ts': 'nothing',
  })
  expect(errors).toEqual([
    expect.stringMatching(/^bin\/hello.tsx:1 Cannot find module '@\/mine'/),
    expect.stringMatching(/^src\/page.tsx:6 Property 'div' does not exist/),
  ])
})
