// Open, change, save: only the change differs.

import { expect, test } from 'bun:test'
import { readFileSync } from 'node:fs'
import * as fc from 'fast-check'
import Papa from 'papaparse'
import { loadFormat } from '../../shared/formats'
import { holds } from '../support/property'
import { evaluate, valueFrom } from '../support/shrimp'

async function after(name, text, code) {
  const { error, folder, notices } = await evaluate(code, { files: { [name]: text } })
  expect(error).toBeUndefined()
  return { text: readFileSync(`${folder}/${name}`, 'utf8'), notices }
}

const inRow = (column, value) => `map fn r: if r.what = tea: r | set ${column} ${value} else: r end end`

const BANK =
  '\ufeffKonto;123\r\n\r\n"day";"what";"amount";\r\n05.01.2026;"tea";-1.004,50 €;\r\n# checked\r\n16.01.2026;"gift";n/a;\r\n17.01.2026;"pay";20,00 €;'
const YAML = `# Home
name: 'Home'   # shown
password: !secret wifi
mode: 0755
empty:
base: &base
  restart: always
ports: ["80:80", '443:443']

web:
  <<: *base
  # the image
  image: nginx
list:
- a: 1
  b: on
- |
  text
`
const TOML = `# mine
ratio = 1.0  # keep
day = 2026-01-05
name = 'x'
tags = [
  "a",  # first
  "b",
]

[db]
port = 0x50
opts = { a = 1 }

[[bin]]
name = "one"
`
const JSONC = '{\n\t// why\n\t"a": 1.0,\n\t"b": [1, 2],\n\t"c": "\\u00e9"\n}'

test.each([
  ['a.csv', BANK, 'where true', '', ''],
  ['a.csv', BANK, inRow('amount', '2345.6'), '-1.004,50 €', '2.345,60 €'],
  ['a.csv', BANK, inRow('day', '2026-03-04'), '05.01.', '04.03.'],
  ['a.csv', BANK, inRow('amount', 'nil'), '-1.004,50 €', 'n/a'],
  ['a.csv', BANK, inRow('what', 'jam'), 'tea', 'jam'],
  ['a.csv', BANK, 'where what != gift', '16.01.2026;"gift";n/a;\r\n', ''],
  ['a.csv', 'what,v\ntea,(5.00)\njam,1.50\n', inRow('v', '-7'), '5.00', '7.00'],
  ['a.csv', 'what,v\ntea,5%\n', inRow('v', '0.07'), '5%', '7%'],
  ['a.csv', 'what, v\ntea,  5\n', inRow('v', '6'), '5', '6'],
  ['a.csv', 'what;v\ntea;1,10\n', 'set w 2.5', 'v\ntea;1,10', 'v;w\ntea;1,10;2,5'],
  ['a.csv', 'what,v\ntea,1.10\njam,2\nTotal,3.10\n', 'sort what', 'tea,1.10\njam,2', 'jam,2\ntea,1.10'],
  ['a.csv', 'a,1.0\nb,2.0\n', 'set column-1 c', 'a,1.0\nb', 'c,1.0\nc'],
  ['a.csv', 'k;v\na;1,10\nb;\n', 'select v', /.*/s, 'v\n"1,10"\n""\n'],
  ['a.tsv', 'what\tv\n"Best" tea\t1\n', 'set v 2', '1', '2'],
  ['a.yaml', YAML, 'set name Away', "'Home'", "'Away'"],
  ['a.yaml', YAML, 'set password lan', 'wifi', 'lan'],
  ['a.yaml', YAML, 'set empty on', 'empty:', 'empty: "on"'],
  ['a.yaml', YAML, 'set mode [a=1]', 'mode: 0755', 'mode:\n  a: 1'],
  ['a.yaml', YAML, "set ports ['80:80' '443:443' '22:22']", "443']", "443', '22:22']"],
  ['a.yaml', YAML, 'set web [restart=no image=nginx]', 'nginx\n', 'nginx\n  restart: "no"\n'],
  ['a.yaml', YAML, "set list [[a=2 b=on] 'text\\n' c]", /a: 1(.*)$/s, 'a: 2$1- c\n'],
  ['a.yaml', YAML.replaceAll('\n', '\r\n'), 'set more 1', /$/, 'more: 1\r\n'],
  ['a.yaml', 'a: 1 # one\n---\n# two\na: 2\n', 'set b 3', /(one|a: 2)\n/g, '$1\nb: 3\n'],
  ['a.yaml', '# mine\na: &x [1]\nb: *x # same\n', 'select b', /a: .*\*x/s, 'b: [1]'],
  ['a.toml', TOML, 'set ratio 2', '1.0', '2.0'],
  ['a.toml', TOML, 'set day 2027-02-03', '2026-01-05', '2027-02-03'],
  ['a.toml', TOML, 'set name y', "'x'", "'y'"],
  ['a.toml', TOML, 'set tags [a b c]', '"b",\n', '"b",\n  "c",\n'],
  ['a.toml', TOML, 'set db [port=80 opts=[a=1 b=2] on=true]', 'a = 1 }\n', 'a = 1, b = 2 }\non = true\n'],
  ['a.toml', TOML, 'set bin [[name=one] [name=two]]', /$/, '\n[[bin]]\nname = "two"\n'],
  ['a.toml', TOML, 'set top 1', ']\n\n[db]', ']\ntop = 1\n\n[db]'],
  ['a.toml', TOML, 'select ratio day name tags bin', /\[db\].*}\n\n/s, ''],
  ['a.json', JSONC, 'set b [1 2 3]', '2]', '2, 3]'],
  ['a.json', JSONC, 'set d [e=1]', '9"\n', '9",\n\t"d": {\n\t\t"e": 1\n\t}\n'],
  ['a.json', '{"a":1,"b":2.50}', 'set a [c=1]', '1', '{"c":1}'],
  ['a.jsonl', '{"what": "tea", "v": 1.0}\n{"what": "jam", "v": 2.0}\n', inRow('v', 3), '1.0', '3'],
])('%#: %s', async (name, text, change, old, changed) =>
  expect((await after(name, text, `open ${name} | ${change} | save -f ${name}`)).text).toBe(
    text.replace(old, changed),
  ),
)

test.each([
  ['a.csv', BANK, '[day=2026-02-01 what=jam amount=-3]', `${BANK}\r\n01.02.2026;"jam";-3,00 €;\r\n`],
  ['a.csv', 'k,v\na,1\nb,2\nTotal,3\n', '[k=c v=4]', 'k,v\na,1\nb,2\nc,4\nTotal,3\n'],
  ['a.yaml', '# list\n- !secret a # one\n', '[b=on]', '# list\n- !secret a # one\n- b: "on"\n'],
  ['a.json', '[\n    1.0\n]\n', '2', '[\n    1.0,\n    2\n]\n'],
])('appending to %s', async (name, text, item, whole) =>
  expect((await after(name, text, `${item} | save -a ${name}`)).text).toBe(whole),
)

test('a save uses the options that open had, and tells what else it has changed', async () => {
  const dated = await after(
    'a.csv',
    'day,v\n01/02/2026,1\n',
    'open a.csv dates=mdy | set day 2026-03-04 | save -f a.csv',
  )
  expect(dated.text).toBe('day,v\n03/04/2026,1\n')
  const totalled = await after('a.csv', 'k,v\na,1\nb,2\nTotal,3\n', 'open a.csv | set v 5 | save -f a.csv')
  expect(totalled.notices.at(-1)).toContain('no longer adds up')
  const anchored = await after('a.yaml', YAML, 'open a.yaml | set base [restart=never] | save -f a.yaml')
  expect(anchored).toEqual({
    text: YAML.replace('always', 'never'),
    notices: [expect.stringContaining('every alias')],
  })
})

test('something else entirely is written afresh', async () => {
  expect((await after('a.csv', 'Title\n\nx;y\n1;2\n', '[[x=1.5 z=2]] | save -f a.csv')).text).toBe(
    'x,z\n1.5,2\n',
  )
  expect((await after('a.json', '{ broken', '[a=1] | save -f a.json')).text).toBe('{\n  "a": 1\n}\n')
})

test('new text keeps tags and dates, quotes what YAML 1.1 would retype, and leaves amounts alone', async () => {
  const files = {
    'a.yaml': 'key: !secret wifi\nall: !Join [a]\n',
    'a.toml': 'a = 2026-01-05\nb = "2026-01-06"\nc = 07:30:00\nd = 1.0\ne = 1\n',
  }
  expect(await valueFrom('[(open a.yaml | to yaml) (open a.toml | to toml)]', { files })).toEqual([
    'key: !secret wifi\nall: !Join\n  - a\n',
    files['a.toml'],
  ])
  expect(await valueFrom("[on '22:22' '1_000' '2026-01-05' tea] | to yaml")).toBe(
    '- "on"\n- "22:22"\n- "1_000"\n- "2026-01-05"\n- tea\n',
  )
  expect(await valueFrom("[[a='-4.50' b='-1+2']] | to csv")).toBe("a,b\n-4.50,'-1+2\n")
})

const { record } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(1, 2.5, true, 'on', 'a b', '', 'x\ny', '# no', 'a, b', ' x\n\n'),
    fc.array(tie('value'), { maxLength: 3 }),
    tie('record'),
  ),
  record: fc.dictionary(fc.constantFrom('a', 'b', 'c d'), tie('value'), { noNullPrototype: true }),
}))

test.each(['json', 'yaml', 'toml'])('any change to %s is made in place, and reads back', async (name) => {
  const format = await loadFormat(name)
  const comment = name === 'json' ? '// mine\n' : '# mine\n'
  const reading = { tell: (text) => expect(text).toBeUndefined() }
  await holds(
    fc.asyncProperty(record, record, async (before, changed) => {
      const text = await format.update(
        comment + format.write({ id: 1, ...before }),
        { id: 1, ...changed },
        reading,
      )
      expect(text).toStartWith(comment)
      expect(await format.read(text, reading)).toEqual({ id: 1, ...changed })
    }),
  )
})

test.each([
  ['a.yaml', YAML, 'password pw', 'password:', 'pw:'],
  ['a.yaml', YAML, 'web site', 'web:', 'site:'],
  ['a.yaml', YAML, 'base on', 'base: ', '"on": '],
  ['a.yaml', 'a: {b: !secret x, c: 1.10}\n', 'a.b d', 'b:', 'd:'],
  ['a.json', '{"a": {"n": 1.0}, "b": 2}', 'a c', '"a"', '"c"'],
  ['a.toml', 'x = 1\nf = 0xff # hex\ny = 2\n', 'f g', 'f =', 'g ='],
  ['a.toml', 'x = 1\n[db] # mine\nn = 1.0\n[db.pool]\n[[db.hosts]]\nk.l = 2\n', 'db pg', '[db', '[pg'],
  ['a.toml', '[[p]]\nk.l = 2 # two\n', 'p.0.k m', 'k.l', 'm.l'],
])('in %s %j, rename %s changes only the key', async (name, text, names, old, fresh) =>
  expect(await after(name, text, `open ${name} | rename ${names} | save -f ${name}`)).toEqual({
    text: text.replaceAll(old, fresh),
    notices: [],
  }),
)

test('YAML keeps the zeros of a number that moves, and tells of a kept tag or a lost merge key', async () => {
  const text = 'base: &b {mode: 0755, v: 1.10, x: 1}\nweb:\n  <<: *b\npw: !secret wifi\n'
  const saved = await after('a.yaml', text, 'open a.yaml | reject web.x | set pw lan | save -f a.yaml')
  expect(saved.text).toBe(text.replace('<<: *b', 'mode: 0755\n  v: 1.10').replace('wifi', 'lan'))
  expect(saved.notices).toEqual([expect.stringContaining('<<'), expect.stringContaining('!secret')])
  expect(await valueFrom("'mode: 0755' | from yaml | to yaml")).toBe('mode: 0755\n')
})

test('items that both move and change keep their own tags and comments', async () => {
  const [one, two] = ['- id: 1 # one\n  a: c\n  n: 0\n', '- id: 2 # two\n  a: !secret b\n  n: 0\n']
  expect(await after('a.yaml', two + one, 'open a.yaml | sort id | set n 5 | save -f a.yaml')).toEqual({
    text: (one + two).replaceAll('n: 0', 'n: 5'),
    notices: [],
  })
})

test('another library reads each cell of a CSV file that is written here', async () => {
  const csv = await loadFormat('csv')
  const cell = fc.string({ unit: fc.constantFrom(...'aé ,;"\n\\#'), minLength: 1 })
  await holds(
    fc.asyncProperty(
      fc.array(fc.record({ a: cell, b: cell }, { noNullPrototype: true }), { minLength: 1 }),
      async (rows) => {
        const options = { header: true, delimiter: ',', newline: '\n', skipEmptyLines: true }
        expect(Papa.parse(await csv.write(rows), options).data).toEqual(rows)
      },
    ),
    200,
  )
})
