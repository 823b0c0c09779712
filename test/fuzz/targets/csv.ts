// Any text is a table or a clear error. No cell is dropped without a notice, and saving it changes nothing.

import { ok } from 'node:assert/strict'
import { separatedBy } from '../../../shared/formats/csv'
import { attempt, checkMessage } from '../clear'
import { mutateText } from '../mutate'

// The words that start with zq mean nothing to the reader, so each must come out as it went in.
const samples = [
  'name,price,day\nzqa,3.50,2026-01-31\n"zqb, ""zqc""",12,2026-02-01\n"zqd\nzqe",,\n',
  'Report zqa\r\n\r\nitem;code;price\r\nzqb;007;1.234,50\r\nzqc;008;2,00\r\nTotal;;1.236,50\r\n\r\nSource: zqd\r\n',
  '# zqa\nid\twhen\tnote\n\tdate\t\n1\t16/01/2026\tzqb\n2\t3/2/2026 10:30\t"zqc\n3\tN/A\tzqd\tzqe\n',
  "sep=|\nzqa|zqa||2025\n'=zqb|$1,200|(5)|12%\nzqa|zqa||2025\nzqc|€3|-|1e3\n",
  'name, city, n\nzqa, "zqb \\"zqc\\"", 1\nzqd, zqe, 2\n',
  'price\n1,5\n2,25\n\n3\n',
]
const words = [
  ...',;\t|"\n\r .-/:$(01',
  '""',
  ',,',
  '\n\n',
  '\n#',
  'zqx',
  'Total',
  'Note: ',
  '2026',
  '1,000',
  'true',
]

export const make = (random) => mutateText(random, { samples, words, longest: 200_000 })

const csv = separatedBy(',')
const marksIn = (text) => text.match(/zq[a-z]/g) ?? []

async function checkWith(text, options) {
  const notices = []
  const reading = { ...options, tell: (notice) => void notices.push(notice) }
  const { result: rows } = await attempt(() => csv.read(text, reading))
  if (!rows) return false
  notices.forEach(checkMessage)
  if (rows.length === 0) return true
  if (!notices.some((notice) => notice.startsWith('left out'))) {
    const kept = new Set(marksIn([Object.keys(rows[0]), ...rows.map(Object.values)].join()))
    for (const mark of marksIn(text)) ok(kept.has(mark), `${mark} is dropped with no notice`)
  }
  ok((await csv.update(text, rows, reading)) === text, 'Saving what was read changes the file')
  return true
}

export async function check(text) {
  if (text.length < 10_000) await checkWith(text, { raw: true })
  return checkWith(text, {})
}
