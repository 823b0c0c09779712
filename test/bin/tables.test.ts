// Tables as banks, offices and instruments write them.

import { expect, test } from 'bun:test'
import { MAX_COLUMNS } from '../../shared/formats/table/layout'
import { evaluate, valueFrom } from '../support/shrimp'

const open = (text, rest = '') => evaluate(`open a.csv ${rest}`, { files: { 'a.csv': text } })
const fileOf = (cells, name = 'v', separator = ',') =>
  `k${separator}${name}\n${cells.map((cell) => `row${separator}"${cell}"\n`).join('')}`

const CLEAN = [
  { day: '2026-01-05', what: 'tea', amount: -4.5 },
  { day: '2026-01-16', what: 'gift', amount: 20 },
]
const HEAD = 'day,what,amount\n'
const BODY = '2026-01-05,tea,-4.50\n2026-01-16,gift,20\n'

test.each([
  ['a title', `Spending,,\n${HEAD}${BODY}`, 'above the table'],
  ['a long preamble', `${'Note: a, b\n'.repeat(30_000)}${HEAD}${BODY}`, '30,000 lines above'],
  ['a preamble as wide as the table', `Account,Everyday,1234\n\n${HEAD}${BODY}`, '2 lines above'],
  ['a padded preamble', `Account:,Everyday,\nBalance:,15.50,\n,,\n${HEAD}${BODY}`, '3 lines above'],
  ['labels right above the table', `Account:,Everyday,1\nOwner:,Ann,2\n${HEAD}${BODY}`, '2 lines above'],
  ['comments', `# made by hand, "twice\n${HEAD}${BODY.replace('\n', '\n# a gap, here\n')}`, '1 comment'],
  ['a commented header', `# a note\n# ${HEAD}${BODY}`, '1 line above'],
  ['units', `${HEAD},,EUR\n${BODY}`, 'the units at line 2'],
  ['trailing separators', (HEAD + BODY).replaceAll('\n', ',,\n'), undefined],
  ['a total', `${HEAD}${BODY}Total,,15.50\n`, 'totals the other rows'],
  ['a total with no label', `${HEAD}${BODY},,15.50\n`, 'totals the other rows'],
  ['a total and notes', `${HEAD}${BODY}\nSum,,15.5\n\nSource: the bank\n`, 'notes under'],
  ['a Markdown fence', `\`\`\`csv\n${HEAD}${BODY}\`\`\`\n`, 'notes under'],
  ['empty rows', `${HEAD}${BODY},,\n,,\n`, '2 empty rows'],
  ['joined files', HEAD + BODY.replace('\n', `\n${HEAD}`), 'repeated header'],
  ['spaces', (HEAD + BODY).replaceAll(',', ', ').replace('tea', '"tea"'), undefined],
  ['German', 'Konto;123\n\nday;what;amount\n05.01.2026;tea;-4,50 €\n16.01.2026;gift;20,00 €\n', 'above'],
  ['American', `${HEAD}1/5/2026,tea,($4.50)\n1/16/2026,gift,$20.00\n`, undefined],
  ['British', `${HEAD}05 Jan 2026,tea,4.50 DR\n16-JAN-26,gift,20.00 CR\n`, undefined],
])('%s: the result is that of a clean file', async (_, text, notice) => {
  const { value, notices } = await open(text)
  expect(value).toEqual(CLEAN)
  if (notice) expect(notices.join()).toContain(notice)
  else expect(notices).toEqual([])
})

test.each([
  ['a,1\nb,2\n', '', { 'column-1': 'a', 'column-2': 1 }],
  ['2020,410\n2021,412\n', '', { 'column-1': 2020, 'column-2': 410 }],
  [
    '2026-01-05,rent,2000\n2026-01-06,tea,3\n',
    '',
    { 'column-1': '2026-01-05', 'column-2': 'rent', 'column-3': 2000 },
  ],
  ['a;1,5\nb;2,5\n', '', { 'column-1': 'a', 'column-2': 1.5 }],
  ['a,1\nb,2\n', 'header=true', { a: 'b', 1: 2 }],
  ['a,b\nc,d\n', 'header=false', { 'column-1': 'a', 'column-2': 'b' }],
  ['town,2020,2021\nOslo,5,6\n', '', { town: 'Oslo', 2020: 5, 2021: 6 }],
  ['town,1/22/20\nOslo,5\n', '', { town: 'Oslo', '1/22/20': 5 }],
  ['name,1,2,3\nAnn,5,7,9\n', '', { name: 'Ann', 1: 5, 2: 7, 3: 9 }],
  [',a,b\nx,y,z\nu,v,w\n', '', { 'column-1': 'x', a: 'y', b: 'z' }],
  ['#,name\n1,Ann\n', '', { '#': 1, name: 'Ann' }],
  ['colour,n\n#fff,1\n', '', { colour: '#fff', n: 1 }],
  [
    'town,Men,,Women,\n,old,young,old,young\nOslo,1,2,3,4\n',
    '',
    { town: 'Oslo', 'Men old': 1, 'Men young': 2, 'Women old': 3, 'Women young': 4 },
  ],
  [
    ',2020,,2021,\ntown,m,f,m,f\nOslo,1,2,3,4\n',
    '',
    { town: 'Oslo', '2020 m': 1, '2020 f': 2, '2021 m': 3, '2021 f': 4 },
  ],
  ['who,a,b\nAnn,absent,absent\nBo,1,2\n', '', { who: 'Ann', a: 'absent', b: 'absent' }],
  ['x\ny\na b\n1 2\n', 'skip=2 separator=space', { a: 1, b: 2 }],
  ['a,b\n"Best" of all,2\n', '', { a: '"Best" of all', b: 2 }],
  ['a\tb\n"open\t1\nshut\t2\n', '', { a: '"open', b: 1 }],
  ['a,b\r\n"x\r\ny",1\r\n', '', { a: 'x\ny', b: 1 }],
  ['price\n1,5\n2,25\n', '', { price: 1.5 }],
])('the first row of %j %s', async (text, options, row) =>
  expect((await open(text, `${options} | first`)).value).toEqual(row),
)

test.each([
  ['k,v\na,1\nb,2\nc,3\n', 3],
  ['k,v\na,10\nb,20\nTotal,55\n', 3],
  ['day,k,v\n2026-01-01,Shell,10\n2026-01-02,Total,10\n', 2],
  ['year,v\n2020,1.1\n2021,2.2\nTotal,3.3\n', 2],
  ['k,a,b\nn,1,5\ns,2,6\ne,3,7\nw,4,8\nAll regions,10,26\n', 4],
  ['v\n1\n\n2\n\n\n', 3],
])('%j has %d rows', async (text, count) => expect((await open(text, '| length')).value).toBe(count))

test('raw keeps units, totals, empty rows and spellings', async () => {
  const { value } = await open('k,v\n,kg\na,"1,000"\n,\nTotal,"1,000"\n', 'raw=true | get v')
  expect(value).toEqual(['kg', '1,000', '', '1,000'])
})

const NUMBERS = [
  [['－４．５'], [-4.5]],
  [
    ['9,791', '950'],
    [9791, 950],
  ],
  [
    ['1.200', '3,50'],
    [1200, 3.5],
  ],
  [
    ['1 234,5', '7'],
    [1234.5, 7],
  ],
  [
    ["1'234.50", '−2'],
    [1234.5, -2],
  ],
  [
    ['1,23,456', '5-'],
    [123456, -5],
  ],
  [
    ['-$1,200.00', '$-3', '4'],
    [-1200, -3, 4],
  ],
  [
    ['12 EUR', '(5.00) EUR'],
    [12, -5],
  ],
  [
    ['5%', '1.1 %', '0'],
    [0.05, 0.011, 0],
  ],
  [
    ['.6', '1e3', '2.5E-2', ' +4 '],
    [0.6, 1000, 0.025, 4],
  ],
  [
    ['1', 'n/a', '***', '-', '', '#N/A'],
    [1, null, null, null, null, null],
  ],
  [
    ['0.30000000000000004', '1.000000000000000000e+00'],
    [0.30000000000000004, 1],
  ],
]
test.each(NUMBERS)('%j are numbers, to open and to number', async (cells, numbers) => {
  expect((await open(fileOf(cells), '| get v')).value).toEqual(numbers)
  expect((await open(fileOf(cells), 'raw=true | get v | number')).value).toEqual(numbers)
})

test.each([
  ['v', ['+4712345678', '+4787654321']],
  ['v', ['555-1234', '(555) 123-4567']],
  ['phone', ['912 345 678']],
  ['v', ['02134', '10001']],
  ['v', ['1.2.3', '1.10']],
  ['version', ['1.9', '1.10']],
  ['python', ['3.9', '3.10', '3.11']],
  ['v', ['7.20', '7.2']],
  ['Home Phone', ['4712345678', '5551234567']],
  ['mobile_no', ['91234567']],
  ['v', ['192.168.100.200']],
  ['v', ['$5', '€6']],
  ['v', ['5%', '6']],
  ['v', ['1,5', '2.5']],
  ['v', ['1234E56']],
  ['v', ['NA', '-']],
  ['sort code', ['20-11-45']],
  ['v', ['01/02/2026', '03/01/2026']],
  ['v', ['2026-01-05 10:00']],
])('%s %j stays text', async (name, cells) =>
  expect((await open(fileOf(cells, name), `| get '${name}'`)).value).toEqual(cells),
)

test('a guess or an obstacle is named, and an option or a neighbour settles it', async () => {
  expect((await open('k;v\na;1.200\n')).notices.join()).toContain("decimal=','")
  expect(await open('k;v\na;1.200\n', "decimal=',' | get v")).toMatchObject({ value: [1200], notices: [] })
  expect((await open('k;v;w\na;1.200;3,5\n', '| get v')).value).toEqual([1200])
  expect((await open(fileOf(['1', '2', '3', '<5']))).notices.join()).toContain('"<5"')
  expect((await open('a,b\n01/02/2026,13/02/2026\n', '| get a')).value).toEqual(['2026-02-01'])
  expect((await open(fileOf(['13/02/2026']), 'dates=mdy')).error).toContain('dates=dmy')
  expect((await open(fileOf(['1/13/2026 1:05 PM']), '| get v')).value).toEqual(['2026-01-13T13:05'])
  expect((await open(fileOf(['Pending', '08.12.25']), '| get v')).value).toEqual(['Pending', '2025-12-08'])
  for (const stage of ['get v | max', 'where v > 2026-01-01'])
    expect((await open(fileOf(['01/02/2026', '03/01/2026']), `| ${stage}`)).error).toContain('dates=')
  expect((await evaluate("['$5' '€6'] | number")).error).toContain('both $ and €')
  expect((await evaluate("'{}' | from json skip=1")).error).toContain('skip= does not apply')
})

test.each([
  [['1.200,50 €', '3,50 €'], "replace ' €' '' | replace . '' | replace , .", [1200.5, 3.5]],
  [['1.200,50', '3,50'], "replace . '' | replace , .", [1200.5, 3.5]],
  [['$1,200.50', '$3'], "replace //[$,]// ''", [1200.5, 3]],
  [['1.200,50', '3,50'], "trim | replace . '' | replace , .", [1200.5, 3.5]],
  [['5%', '12.5%'], "replace '%' ''", [5, 12.5]],
])('a pipe that cleans %j keeps its answer', async (cells, cleaning, numbers) =>
  expect((await open(fileOf(cells), `| get v | ${cleaning} | number`)).value).toEqual(numbers),
)

test.each([
  ['windows-1250', '\xa3\xf3d\x9f', 'Łódź'],
  ['windows-1250', 'Dvo\xf8\xe1k \xc8esk\xfd', 'Dvořák Český'],
  ['windows-1254', 'Y\xfdlmaz', 'Yılmaz'],
  ['windows-1251', '\xd3\xf4\xe0', 'Уфа'],
  ['gbk', '\xb8\xae\xbd\xa1', '府健'],
  ['macintosh', 'M\x9fller', 'Müller'],
])('%s is asked for, and kept by a save', async (encoding, bytes, name) => {
  const files = { 'a.csv': Buffer.from(`name,n\n${bytes},1\n`, 'latin1') }
  expect((await evaluate('open a.csv', { files })).error).toContain('encoding=')
  const { value, folder } = await evaluate(
    `t = open a.csv encoding=${encoding}; t | set n 2 | save -f a.csv; t.0.name`,
    { files },
  )
  expect(value).toBe(name)
  expect(Buffer.from(await Bun.file(`${folder}/a.csv`).bytes()).toString('latin1')).toBe(
    `name,n\n${bytes},2\n`,
  )
})

test.each(['Søren Müller José Muñoz', 'São João, 5 m² à £3', 'Þórður Guðmundsson', 'où l\x92été'])(
  '%s is Windows-1252',
  async (text) =>
    expect(await valueFrom('open a.txt', { files: { 'a.txt': Buffer.from(text, 'latin1') } })).toBe(
      text.replace('\x92', '’'),
    ),
)

test('too many columns are refused', async () =>
  expect((await open(`a\n${'x,'.repeat(MAX_COLUMNS + 1)}\n`, 'skip=0')).error).toContain('20,000 columns'))

test('too many cells are refused', async () =>
  expect((await open(`${'x,'.repeat(MAX_COLUMNS)}\n${'y\n'.repeat(5001)}`, 'skip=0')).error).toContain(
    '100,000,000 cells',
  ))

test('many anchors open, and an alias bomb does not', async () => {
  const services = Array.from({ length: 500 }, (_, i) => `s${i}: {<<: *base}\n`).join('')
  const levels = Array.from(
    { length: 12 },
    (_, i) => `a${i + 1}: &a${i + 1} [${Array(9).fill(`*a${i}`)}]\n`,
  ).join('')
  const files = { 'many.yaml': `base: &base {a: 1}\n${services}`, 'bomb.yaml': `a0: &a0 x\n${levels}` }
  expect(await valueFrom('open many.yaml | get s499', { files })).toEqual({ a: 1 })
  expect((await evaluate('open bomb.yaml', { files })).error).toContain('1,000,000 values')
})

const PEOPLE = 'Bo,Oslo\nCy,Rome\n'

test.each([
  [`Exported by:,Ada\n\nwho,where\n${PEOPLE}`, 2, '2 lines above'],
  [`Report,Members\n\nname,city\n${PEOPLE}`, 2, '2 lines above'],
  [`Members,\nname,city\n${PEOPLE}`, 2, '1 line above'],
  [`Report,Members\nname,city\n${PEOPLE}`, 3, 'skip=1'],
  [`Ada,London\n${PEOPLE}`, 2, 'header=false'],
  ['ada,guest\nBo,staff\nCy,guest\n', 2, 'header=false'],
  ['Ada,ada@x.test\nBo,bo@x.test\n', 2, 'header=true'],
  ['Owner,Ada\nAccount,123\n\ndate,amount\n2026-01-05,5\n', 1, '3 lines above'],
  ['en,fr\nyes,oui\n\nname,nom\ncity,ville\n', 3, 'skip=3'],
  [`Name,Home\n\n${PEOPLE}`, 2, undefined],
  [`who,where\n${PEOPLE}`, 2, undefined],
  [`name,city\n${PEOPLE}Di,Bern,new\nEd,Kyiv,old\n`, 4, '2 rows with more cells'],
  ['id,amount\n1,1,200.50\n2,3.00\n', 2, '1 row with more cells'],
  ['Shopping list\n\nitem\ntea\njam\n', 2, '2 lines above'],
  ['Spent in May\namount\n1,5\n2,5\n', 2, '1 line above'],
  ['Readings, May\n\nkWh\n1\n2\n', 2, '2 lines above'],
  ['My readings\n\n1\n2\n', 3, 'skip=1'],
  ['Job title\nArtist\nBaker\n', 2, 'skip=1'],
  ['name\n\nArtist\nBaker\n', 3, undefined],
  [' k | n \n---+---\n a | 1\n b | 2\n', 2, 'the dashes'],
  ['k,city\n1,Oslo\n2,Oslo \n', 2, 'differ by a space'],
  ['k,python\na,3.9\nb,3.10\n', 2, 'looks like a version'],
  ['k,python\na,2.7\nb,3.10\n', 2, 'raw=true'],
  ['k,price\na,3.9\nb,3.10\n', 2, undefined],
  ['name\nLovelace, Ada\nHopper, Grace\n', 2, undefined],
  ['k,n\nTotal,25\na,10\nb,15\n', 3, 'totals the rows below'],
  ['k,a,b\nmon,0,0\ntue,1,5\nwed,0,0\nthu,0,0\nfri,1,5\n', 5, undefined],
  [',Sales,\nshop,Q1,Q2\na,1,2\n', 1, 'joined lines 1 and 2'],
  ['k,n\na,9\nb,46\nc,unknown\nd,pending\n', 4, 'stays text'],
  ['k,day\na,26/01/05\nb,26/02/16\n', 2, 'dates=ymd'],
])('%j has %d rows, and any doubt is told', async (text, count, notice) => {
  const { value, notices } = await open(text, '| length')
  expect(value).toBe(count)
  expect(notices).toEqual(notice ? [expect.stringContaining(notice)] : [])
})

test.each([
  ['v,n\n"say \\"hi\\", ok",2\n"5\\"",3\n"C:\\",4\n', 'v', ['say "hi", ok', '5"', 'C:\\']],
  ['k;v\na;CHF 5.-\nb;CHF 6.50\n', 'v', [5, 6.5]],
  ['k,v\na,3.9\nb,3.10\nc,4.95\n', 'v', [3.9, 3.1, 4.95]],
  ['k,mobile\na,1234567\nb,950\n', 'mobile', [1234567, 950]],
  ['k,zip\na,="02134"\nb,="10001"\n', 'zip', ['02134', '10001']],
  ['k,v\na,1\nb,2\x1a', 'v', [1, 2]],
  ['# zones\nk,v,w\na,1,x\n#old,2\nb,3,y\n', 'v', [1, 3]],
  ['lat;v\n59.913;1,5\n', 'lat', [59.913]],
  ['k,born\na,25/12/55\nb,13/01/02\n', 'born', ['1955-12-25', '2002-01-13']],
])('%j has the right %s', async (text, column, cells) =>
  expect((await open(text, `| get ${column}`)).value).toEqual(cells),
)

test('a column with nothing in it can be asked about as numbers', async () => {
  const text = 'day,paid,spent\n2026-01-05,,4\n2026-01-06,,5\n'
  expect((await open(text, '| get paid | sum')).value).toBe(0)
  expect((await open(text, '| where paid > 0')).value).toEqual([])
})

test.each([
  ["['9' '10'] | sort", 'sort -n'],
  ["['9 kg' '12 kg'] | max", 'sort -n'],
  ["['9' '10' '11'] | where it > '9'", 'sort -n'],
  ["['3.9' '3.11'] | sort", '--natural'],
  ['[Jan-26 Feb-26] | sort', 'alphabet'],
  ['[[n=0] [n=1] [n=0]] | where n', 'n != 0'],
  ["[[mail=''] [mail=a]] | where mail", "mail != ''"],
  ["[[zip='02134']] | join-with [[zip=2134]] zip", 'does not match'],
  [`'{"a": {"b": 1, "b": 2}}' | from json`, '"b" comes again'],
  ["'python: [3.9, 3.10]' | from yaml", 'in quotes'],
  ["['9' '10'] | sort -n", undefined],
  ["['007' '012'] | sort", undefined],
  ["'price: 3.10' | from yaml", undefined],
  [`'[{"a": 1}, {"a": 2}]' | from json`, undefined],
])('%s tells of any doubt, once', async (code, notice) =>
  expect((await evaluate(code)).notices).toEqual(notice ? [expect.stringContaining(notice)] : []),
)

test('parse keeps versions as text', async () =>
  expect(await valueFrom("['py 3.9' 'py 3.10'] | parse 'py {v}' | get v")).toEqual(['3.9', '3.10']))

test('a .json file with a record on each line is read and saved so', async () =>
  expect(
    await valueFrom('open a.json | set a 0 | save -f a.json; cat a.json', {
      files: { 'a.json': '{"a": 1, "b": 2}\n{"a": 3, "b": 4}\n' },
    }),
  ).toBe('{"a": 0, "b": 2}\n{"a": 0, "b": 4}\n'))
