import { expect, test } from 'bun:test'
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs'
import * as fc from 'fast-check'
import { decode, encode } from 'fast-png'
import { embed, MAX_CARTRIDGE, readCartridge, writeCartridge } from '../../bin/lib/cartridge/cartridge'
import { drawLabel } from '../../bin/lib/cartridge/label'
import { Problem } from '../../shared/base/problem'
import { config } from '../../shared/config/config'
import { holds } from '../support/property'
import { writeFiles } from '../support/scratch'
import { evaluate, valueFrom } from '../support/shrimp'

const { dir } = config()
mkdirSync(dir, { recursive: true })
const label = drawLabel('a')
const good = writeCartridge({
  name: 'good',
  files: [{ path: 'index.ts', bytes: Buffer.from('export default () => 1') }],
})
const listing = (...files) =>
  embed(label, { name: 'bad', files: files.map((file) => ({ size: 0, ...file })) }, [])
const filesIn = (project) =>
  Object.fromEntries(
    [...new Bun.Glob('**').scanSync({ cwd: `${dir}/${project}`, dot: true })].map((path) => [
      path,
      readFileSync(`${dir}/${project}/${path}`),
    ]),
  )

test('pack, then unpack, gives the same files', () => {
  const name = fc.string({ unit: fc.constantFrom(...'ab é日$\'"[]*-_🎮'), minLength: 1, maxLength: 8 })
  const path = fc
    .tuple(fc.constantFrom('', 'bin/', 'pub/', 'pub/a b/'), name)
    .map(([folder, file]) => `${folder}${file}.x`)
  let count = 0
  return holds(
    fc.asyncProperty(
      fc.dictionary(path, fc.uint8Array({ maxLength: 300 }), { minKeys: 1, maxKeys: 6 }),
      async (files) => {
        const project = `p${count++}`
        writeFiles(`${dir}/${project}`, files)
        await valueFrom(`pack ${project} c.png; unpack c.png ${project}-copy`)
        expect(filesIn(`${project}-copy`)).toEqual(filesIn(project))
      },
    ),
    25,
  )
})

test('a cartridge is a picture, holds nothing private, and never overwrites a project', async () => {
  const secret = Object.fromEntries(
    ['.env', '.env.local', 'data/a', 'app.db', 'node_modules/a/b.js', '.git/config', 'bin/.env'].map(
      (path) => [path, 'SECRET'],
    ),
  )
  writeFiles(`${dir}/mine`, { 'bin/go.ts': '', 'index.ts': '', 'pub/a': '', ...secret })
  const { folder } = await evaluate('pack mine')
  expect(decode(readFileSync(`${folder}/mine.nose.png`), { checkCrc: true }).width).toBe(400)
  expect((await evaluate('unpack mine.nose.png', { folder })).error).toContain('already')
  expect(await valueFrom('unpack mine.nose.png yours', { folder })).toMatch(
    /games: go\n {2}webapp: index.ts[\s\S]*code that will run/,
  )
  expect(Object.keys(filesIn('yours')).sort()).toEqual(['bin/go.ts', 'index.ts', 'pub/a'])
})

test.each(['/etc/hosts', '.env', '..'])('a link to %s is not packed', async (target) => {
  const project = `link${target.length}`
  symlinkSync(target, `${writeFiles(`${dir}/${project}`, { '.env': 'SECRET' })}/link`)
  const { error, folder } = await evaluate(`pack ${project}`)
  expect([error, readdirSync(folder)]).toEqual([expect.stringContaining('is a link that leaves'), []])
})

test.each([
  ['a plain picture', encode({ width: 2, height: 1, data: new Uint8Array(8) }), /plain picture/],
  ['a stripped one', label, /stripped/],
  ['one made into a JPEG', Buffer.from('\xff\xd8\xff'.padEnd(50), 'latin1'), /not a PNG/],
  ['a cut one', good.subarray(0, -30), /cut off/],
  ['a changed one', Buffer.from(good).fill(7, good.length - 30, good.length - 28), /checksum/],
  ['a newer one', Buffer.from(good).fill(2, good.indexOf('noSe') + 4, good.indexOf('noSe') + 5), /version 2/],
  ['a path upwards', listing({ path: 'a/../../x' }), /leaves the project/],
  ['an absolute path', listing({ path: '/tmp/x' }), /leaves the project/],
  ['half a character in a name', listing({ path: 'a\ud800' }), /control characters/],
  ['a link', listing({ path: 'x', link: '/etc' }), /link/],
  ['a git hook', listing({ path: '.git/hooks/x' }), /stay out/],
  ['a file that is also a folder', listing({ path: 'x' }, { path: 'x/y' }), /twice/],
  [
    'too many files',
    listing(...Array.from({ length: MAX_CARTRIDGE.files + 1 }, (_, i) => ({ path: `f${i}` }))),
    /at most/,
  ],
  [
    'a bomb',
    embed(label, { name: 'bad', files: [{ path: 'x', size: 1 }] }, [
      new Uint8Array(MAX_CARTRIDGE.bytes * 1.1),
    ]),
    /at most/,
  ],
])('%s is refused, with nothing written', async (_, png, refusal) => {
  const before = readdirSync(dir)
  expect((await evaluate('unpack c.png', { files: { 'c.png': png } })).error).toMatch(refusal)
  expect([readdirSync(dir), existsSync(`${dir}/../x`)]).toEqual([before, false])
})

/** The cartridge, or undefined if it was refused with a Problem. Any other error fails the test. */
function readOrRefuse(png) {
  try {
    return readCartridge(png)
  } catch (error) {
    if (!(error instanceof Problem)) throw error
    return undefined
  }
}

test('any damage is read whole, or refused in words', () =>
  holds(
    fc.property(
      fc.array(fc.tuple(fc.integer({ min: -200, max: 60 }), fc.nat(255)), { maxLength: 4 }),
      fc.nat(300),
      (changes, cut) => {
        const png = Buffer.from(good)
        for (const [at, byte] of changes) png[(at + png.length) % png.length] = byte
        const read = readOrRefuse(cut % 3 ? png : png.subarray(0, png.length - cut))
        if (read) expect(read).toEqual(readCartridge(good))
      },
    ),
    1000,
  ))

test('any index is refused, or has only paths inside the project', () => {
  const file = fc.record({
    path: fc.string({ unit: fc.constantFrom('a', '.', '/', '..', '\\', '\0') }),
    size: fc.constantFrom(0, 0, 0, -1, 1.5, 1e99),
  })
  return holds(
    fc.property(
      fc.oneof(
        fc.jsonValue(),
        fc.record({ name: fc.constantFrom('a', '../a'), files: fc.array(file, { maxLength: 3 }) }),
      ),
      (index) => {
        for (const { path } of readOrRefuse(embed(label, index, []))?.files ?? [])
          expect(path).not.toMatch(/^\/|(?:^|\/)\.\.(?:\/|$)/)
      },
    ),
    1000,
  )
})

test('in another project’s folder, a command says which project it took', async () => {
  writeFiles(dir, { 'root/a.txt': '', 'nearby/pub/a.txt': '' })
  const noticesOf = async (code) => (await evaluate(code)).notices
  expect(await noticesOf(`cd ${dir}/nearby/pub; pack`)).toEqual([
    expect.stringMatching(/for root.*project nearby$/),
  ])
  expect(await noticesOf(`cd ${dir}/nearby; versions`)).toEqual([expect.stringContaining('for root')])
  expect(await noticesOf(`cd ${dir}/nearby; pack nearby; cd ../root; pack`)).toEqual([])
})
