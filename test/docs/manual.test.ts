// The manual's code is run as it is printed.

import { expect, test } from 'bun:test'
import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { sectionsOf, topics } from '../../bin/lib/manual/pages'
import { referencePage } from '../../ops/checks/reference'
import { signaturesFile } from '../../ops/checks/signatures'
import { OPCODES } from '../../services/shrimp/reef/opcodes'
import { INSTALL_DIR } from '../../shared/config/config'
import { must } from '../support/checkout'
import { useFleet } from '../support/fleet'
import { blocksOf, filesOf, PAGES, readPage } from '../support/manual'
import { scratch } from '../support/scratch'

const fleet = useFleet()

test.each(['docs/shrimp.md', 'docs/data.md'].flatMap(blocksOf).filter(({ info }) => info === 'shrimp'))(
  'the tour of Shrimp, block %#',
  async ({ code: block }) => {
    const tab = await fleet.client()
    await tab.text(`cd ${scratch()}`)
    const steps = [...block.matchAll(/(.+?)\n# (gives|fails:) ([^\n]*)\n/gs)]
    expect(steps.map(([step]) => step).join('')).toBe(block)
    for (const [, code, outcome, expected] of steps) {
      if (outcome === 'gives') expect(await tab.value(code)).toEqual(JSON.parse(expected))
      else expect(await tab.error(code)).toContain(expected)
    }
  },
)

test('the error in the tour is what Shrimp says', async () => {
  const { code } = blocksOf('docs/shrimp.md').find(({ info }) => info === 'text')
  expect(await (await fleet.client()).error('tail log.txt line=5')).toBe(code.trimEnd())
})

test('the commands work', async () => {
  fleet.write({ ...filesOf('docs/shrimp.md'), ...filesOf('docs/writing-commands.md') })
  expect(
    await (await fleet.client()).value(
      '[(shout hi there) (greet Ada times=2 --loud) (range 1 3 | double -b 10) (repeat ho -n 3 --loud)]',
    ),
  ).toEqual(['HI THERE', 'HELLO, ADA! HELLO, ADA!', [10, 20, 30], 'HO HO HO'])
})

test('the apps and the job work', async () => {
  fleet.write(filesOf('docs/webapps.md'))
  await fleet.page('hello')
  expect([await fleet.page('hello'), await fleet.page('notes')]).toEqual([
    '<h1>You are visitor 2</h1>',
    '{"notes":0}',
  ])
  expect(await (await fleet.client()).value('jobs notes run=nightly; jobs notes | get result')).toEqual([
    'ok',
  ])
})

test('the Reef program runs, and every opcode is described', async () => {
  const { 'example.ts': example } = filesOf('docs/reef.md')
  expect(await must([process.execPath, '-e', example], { cwd: INSTALL_DIR })).toContain('"42!"')
  expect(
    Object.keys(OPCODES).filter((name) => !new RegExp(`\`${name}[\` ]`).test(readPage('docs/reef.md'))),
  ).toEqual([])
})

test('the page of commands is up to date: run `bun run generate`', () => {
  expect(readPage('docs/commands.md')).toBe(referencePage())
})

test('the built-ins’ signatures are up to date: run `bun run generate`', () => {
  expect(readPage('shared/commands/generated/signatures.json')).toBe(signaturesFile())
})

test.each(PAGES)('the links in %s lead somewhere', (page) => {
  const prose = readPage(page).replace(/```[^`]*```|`[^`\n]*`/g, '')
  const targets = [...prose.matchAll(/(?:\]\(|src=")(?!https?:|#)([^)"#]+)/g)].map(([, path]) => path)
  expect(targets.filter((path) => !existsSync(join(INSTALL_DIR, dirname(page), path)))).toEqual([])
})

test('no page of `help` asks for a picture, since none is served', () => {
  expect(
    topics()
      .flatMap(sectionsOf)
      .filter(({ text }) => /<img|!\[/.test(text)),
  ).toEqual([])
})

test('each function that the table of imports names is there', async () => {
  const rows = [
    ...readPage('docs/writing-commands.md').matchAll(/^\| `@\/(\w+)` +\| (.*?)(?:, with the keys.*)?$/gm),
  ]
  expect(rows.length).toBeGreaterThan(10)
  for (const [, module, cell] of rows) {
    const names = [...cell.matchAll(/`(\w+)[`(]/g)].map(([, name]) => name)
    expect(Object.keys(await import(`../../shared/api/${module}`))).toEqual(expect.arrayContaining(names))
  }
})
