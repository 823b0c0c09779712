import { afterAll, beforeAll, expect, test } from 'bun:test'
import { existsSync, symlinkSync } from 'node:fs'
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping'
import { launchBrowser } from '../../support/browser'
import { useFleet } from '../../support/fleet'

const fleet = useFleet()
const AS_SCRIPT = { headers: { 'sec-fetch-dest': 'script' } }
const logOf = async (app) => (await fleet.tab.value(`logs ${app} lines=500`)).join('\n')
const statusOf = async (app, path, options?) => (await fleet.app(app, path, options)).status
let browser = null

beforeAll(async () => {
  browser = await launchBrowser()
  fleet.write({
    'web/tsconfig.json': '{ "compilerOptions": { "paths": { "@/*": ["./src/*"] } } }',
    'web/src/count.ts': 'export const count: number = 1',
    'web/pub/index.html':
      '<div id=r></div><script src=old.ts></script><script type=module src=/main.tsx></script>',
    'web/pub/old.ts': 'function verb(): string { return "ran" }',
    'web/pub/look.css': '#r { color: rgb(1, 2, 3) }',
    'web/pub/dot.svg': '<svg xmlns="http://www.w3.org/2000/svg" width="7" height="7"/>',
    'web/pub/main.tsx': `import { render } from 'hono/jsx/dom'
import { count } from '@/count'
import dot from './dot.svg'
import './look.css'
const root: HTMLElement = document.getElementById('r')!
render(<p>{verb()} {count} {getComputedStyle(root).color}<img src={dot} /></p>, root)`,
    'web/.env': 'KEY=SECRET',
    'other/code.ts': 'export default "SECRET"',
  })
  symlinkSync('../../other/code.ts', `${fleet.dir}/web/pub/link.ts`)
  symlinkSync('../.env', `${fleet.dir}/web/src/env.txt`)
})
afterAll(() => browser.close())

test('TSX runs in a browser, with its imports, styles and pictures, and a save shows at once', async () => {
  const page = await browser.newPage()
  await page.goto(`http://web.localhost:${fleet.env.NOSE_HTTP_PORT}/`)
  expect(await page.textContent('#r')).toBe('ran 1 rgb(1, 2, 3)')
  await page.waitForFunction('document.images[0].naturalWidth === 7')
  fleet.write({ 'web/src/count.ts': 'export const count: number = 2' })
  await page.reload()
  expect(await page.textContent('#r')).toStartWith('ran 2')
})

test('the map leads to the right line, and says nothing of where the project is', async () => {
  const response = await fleet.app('web', '/main.tsx')
  const code = await response.text()
  const map = await fleet.page('web', /sourceMappingURL=(.*)/.exec(code)[1])
  const line = code.split('\n').findIndex((text) => text.includes('getElementById("r")')) + 1
  expect(originalPositionFor(new TraceMap(map, '/main.tsx/source.map'), { line, column: 12 })).toMatchObject({
    source: '/pub/main.tsx',
    line: 5,
  })
  for (const place of [fleet.dir, process.cwd().split('/').slice(-2).join('/')])
    expect(code + map).not.toContain(place)
  expect(
    await statusOf('web', '/main.tsx', { headers: { 'if-none-match': response.headers.get('etag') } }),
  ).toBe(304)
})

test.each([
  ['dotenv', `import x from '../.env' with { type: 'text' }; console.log(x)`, '.env is private'],
  ['style', `import '../src/leak.css'`, '.env is private'],
  ['linked-env', `import x from '../src/env.txt'; console.log(x)`, '.env is private'],
  ['outside', `import x from '../../other/code'; console.log(x)`, 'outside the project'],
  ['linked', `import x from './link'; console.log(x)`, 'outside the project'],
  ['state', `import { getState } from '@/state'; getState('a')`, '@/state is for the server'],
  ['climb', `import { getState } from '@/shared/../state'; getState('a')`, '@/shared/../state'],
  ['sqlite', `import { Database } from 'bun:sqlite'; new Database()`, 'bun:sqlite runs on the server'],
  [
    'macro',
    `import { run } from '../src/macro' with { type: 'macro' }; console.log(run())`,
    'Macros are disabled',
  ],
  ['syntax', 'const a = 1\nconst = 2', 'syntax.ts:2'],
])('a bundle is refused, and the log says why: %s', async (name, code, why) => {
  fleet.write({
    [`web/pub/${name}.ts`]: code,
    'web/src/leak.css': 'a { background: url(../.env) }',
    'web/src/macro.ts': `export const run = () => require('fs').writeFileSync('${fleet.dir}/ran', '')`,
  })
  for (const path of [`/${name}.ts`, `/${name}.ts/source.map`]) {
    const response = await fleet.app('web', path, AS_SCRIPT)
    expect([response.status, await response.text()]).toEqual([500, expect.not.stringContaining('SECRET')])
  }
  expect((await logOf('web')).split(`pub/${name}.ts cannot be bundled`)[1]).toContain(why)
  expect(existsSync(`${fleet.dir}/ran`)).toBe(false)
})

test("the JSX and paths are the project's own, also in Vite's split tsconfig", async () => {
  fleet.write({
    'own/package.json': '{ "dependencies": { "react": "1" } }',
    'own/tsconfig.json': '{ "files": [], "references": [{ "path": "./tsconfig.app.json" }] }',
    'own/tsconfig.app.json': '{ "compilerOptions": { "jsx": "react-jsx", "paths": { "~/*": ["./src/*"] } } }',
    'own/node_modules/react/jsx-runtime.js': `export const jsx = () => 'by React'`,
    'own/src/word.ts': `export default 'aliased'`,
    'own/pub/main.tsx': `import word from '~/word'; console.log(<b>{word}</b>)`,
  })
  expect(await fleet.page('own', '/main.tsx', AS_SCRIPT)).toMatch(/^(?=.*by React)(?=.*aliased)/s)
})

test('the save that mends a bundle counts at once', async () => {
  expect(await statusOf('web', '/syntax.ts', AS_SCRIPT)).toBe(500)
  fleet.write({ 'web/pub/syntax.ts': 'const a = 1' })
  expect(await statusOf('web', '/syntax.ts', AS_SCRIPT)).toBe(200)
})

test("a bundle has no variables, and no secret's value", async () => {
  fleet.write({
    'web/pub/vars.ts': `import '@/shared/game'; console.log(process.env.KEY, process.env.TOKEN, import.meta.env.KEY)`,
    'web/src/token.ts': 'export default "t0ps3cr3t"',
    'web/pub/token.ts': `import token from '@/token'; console.log(token)`,
  })
  expect(await statusOf('web', '/token.ts', AS_SCRIPT)).toBe(200)
  await fleet.tab.text(`project web; 't0ps3cr3t' | secret set TOKEN`)
  expect(await statusOf('web', '/token.ts', AS_SCRIPT)).toBe(500)
  const code = await fleet.page('web', '/vars.ts', AS_SCRIPT)
  expect(code).toContain('process.env.TOKEN')
  expect(code).not.toMatch(/SECRET|t0ps3cr3t/)
})

test('a .ts that is not loaded as a script arrives as it is', async () => {
  const video = Buffer.alloc(188 * 4, 0x47)
  const source = 'export const a: number = 1'
  fleet.write({ 'web/pub/clip.ts': video, 'web/pub/mod.ts': source })
  const asBrowser = { 'user-agent': 'Mozilla/5.0' }
  const clip = await fleet.app('web', '/clip.ts', { headers: asBrowser })
  expect([clip.headers.get('content-type'), Buffer.from(await clip.bytes())]).toEqual(['video/mp2t', video])
  for (const headers of [
    {},
    { ...asBrowser, accept: 'text/html' },
    { ...asBrowser, 'sec-fetch-dest': 'empty' },
  ])
    expect(await fleet.page('web', '/mod.ts', { headers })).toBe(source)
  expect(await fleet.page('web', '/mod.ts?raw', AS_SCRIPT)).toBe(source)
  expect(await fleet.page('web', '/mod.ts', { headers: asBrowser })).toContain('var a = 1')
})
