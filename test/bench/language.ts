// Each figure is the time of a whole process, minus that interpreter's time for an empty program.

import { must } from '../support/checkout'
import { debianPeer, NOSE, nushell, timeOf } from './peers'
import { APPENDS, PROGRAMS } from './programs'
import { inTurns, ms, report } from './report'

const sized = (source, size) => source.replaceAll('SIZE', size)
const geometricMean = (numbers) => numbers.reduce((product, n) => product * n) ** (1 / numbers.length)

/** The strongest peer comes first. Each has the key of its source in a program, and its empty program. */
const languages = async () => [
  { name: 'Shrimp', key: 'shrimp', command: [...NOSE, 'eval'], empty: '1' },
  { name: 'LuaJIT', key: 'lua', command: [await debianPeer('luajit'), '-e'], empty: 'print(1)' },
  { name: 'Lua 5.4', key: 'lua', command: [await debianPeer('lua5.4'), '-e'], empty: 'print(1)' },
  { name: 'CPython', key: 'python', command: [await debianPeer('python3'), '-c'], empty: 'print(1)' },
  { name: 'Nushell', key: 'nu', command: await nushell(), empty: '1' },
]

const TARGETS = { 'Lua 5.4': { mean: { atMost: 0.7 }, worst: { atMost: 1.5 } } }

export default async function () {
  const all = await languages()
  const [shrimp, luajit, lua, python, nu] = all
  const starts = await inTurns(9, ...all.map((its) => () => timeOf([...its.command, its.empty], 1)))
  const time = async (language, source, answer) =>
    (await timeOf([...language.command, source], answer)) - starts[all.indexOf(language)]

  const rows = []
  for (const program of PROGRAMS) {
    const { size, nuSize, work = (n) => n } = program
    // Every language must print what Lua does.
    const answerAt = (n) => must([...lua.command, sized(program.lua, n)])
    const answer = await answerAt(size)
    const measure = (language) => () => time(language, sized(program[language.key], size), answer)
    const times = [
      ...(await inTurns(5, ...[shrimp, luajit, lua].map(measure))),
      await measure(python)(),
      ((await time(nu, sized(program.nu, nuSize), await answerAt(nuSize))) * work(size)) / work(nuSize),
    ]
    rows.push(times)
    const details = all.map(({ name }, i) => `${name} ${ms(times[i])}`).join(', ')
    report(`${program.name}: time over Lua 5.4`, times[0] / times[2], '×', undefined, details)
  }

  for (const [i, { name }] of [...all.entries()].slice(1)) {
    const ratios = rows.map((times) => times[0] / times[i])
    const worst = Math.max(...ratios)
    const note = all[i] === nu ? "npm's musl build, run at a smaller size and scaled" : ''
    report(`time over ${name}, geometric mean`, geometricMean(ratios), '×', TARGETS[name]?.mean, note)
    report(`time over ${name}, worst`, worst, '×', TARGETS[name]?.worst, PROGRAMS[ratios.indexOf(worst)].name)
  }

  for (const [name, source] of Object.entries(APPENDS)) {
    const sizes = [1_000_000, 10_000_000]
    const [few, many] = await inTurns(3, ...sizes.map((n) => () => time(shrimp, sized(source, n), n)))
    report(`ten times the appends, ${name}`, many / few, '×', { atMost: 12 }, `${ms(few)}, then ${ms(many)}`)
  }
}
