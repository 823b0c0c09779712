// Each figure is the time of a whole process, minus that interpreter's time for an empty program.

import { debianPeer, NOSE, nushell, timeOf } from './peers'
import { inTurns, ms, report } from './report'

const WORK = [
  {
    name: 'fib 30',
    answer: 832040,
    shrimp: 'fib = fn n: if n < 2: n else: (fib (n - 1)) + (fib (n - 2)) end; fib 30',
    nu: 'def fib [n] { if $n < 2 { $n } else { (fib ($n - 1)) + (fib ($n - 2)) } }; fib 30',
    python: 'def fib(n): return n if n < 2 else fib(n - 1) + fib(n - 2)\nprint(fib(30))',
    lua: 'local function fib(n) if n < 2 then return n else return fib(n - 1) + fib(n - 2) end end print(fib(30))',
  },
  {
    name: '10 million loop turns',
    answer: 49999995000000,
    shrimp: 'count = fn: i = 0; t = 0; while i < 10000000: t = t + i; i = i + 1 end; t end; count',
    nu: 'mut i = 0; mut t = 0; while $i < 10000000 { $t += $i; $i += 1 }; $t',
    python:
      'def count():\n i = t = 0\n while i < 10000000:\n  t = t + i\n  i = i + 1\n return t\nprint(count())',
    lua: 'local i, t = 0, 0 while i < 10000000 do t = t + i i = i + 1 end print(t)',
  },
  {
    name: 'map, filter and sum of 1 million',
    answer: 333333666666,
    shrimp: 'range 1 1000000 | map fn x: x * 2 end | where it % 3 = 0 | sum',
    nu: '1..1000000 | each {|x| $x * 2 } | where $it mod 3 == 0 | math sum',
  },
]

export default async function () {
  const languages = {
    shrimp: [[...NOSE, 'eval'], '1'],
    nu: [await nushell(), '1'],
    python: [[await debianPeer('python3'), '-c'], 'print(1)'],
    lua: [[await debianPeer('lua5.4'), '-e'], 'print(1)'],
  }
  const names = Object.keys(languages)
  const starts = await inTurns(
    15,
    ...Object.values(languages).map(
      ([command, nothing]) =>
        () =>
          timeOf([...command, nothing], 1),
    ),
  )
  report('nose eval 1', starts[0], ' ms', { atMost: 150 }, `Nushell ${ms(starts[1])}`)

  for (const work of WORK) {
    const measure = (name, i) => async () =>
      work[name] ? (await timeOf([...languages[name][0], work[name]], work.answer)) - starts[i] : 0
    const [shrimp, python, lua] = await inTurns(7, ...[0, 2, 3].map((i) => measure(names[i], i)))
    const nu = await measure('nu', 1)()
    report(
      `${work.name}: speed over Nushell`,
      nu / shrimp,
      '×',
      { atLeast: work.python ? 30 : 5 },
      `${ms(shrimp)}, Nushell ${ms(nu)}`,
    )
    if (work.python)
      report(
        `${work.name}: time over CPython`,
        shrimp / python,
        '×',
        { atMost: 1.5 },
        `CPython ${ms(python)}`,
      )
    if (work.lua) report(`${work.name}: time over Lua`, shrimp / lua, '×', undefined, `Lua ${ms(lua)}`)
  }
}
