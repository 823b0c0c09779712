// Any source gives a value or a clear error, and the same one interpreted as compiled.

import { equal } from 'node:assert/strict'
import { worksOnData } from '../../../services/shrimp/commands/direct'
import { tuning } from '../../../services/shrimp/reef/handover'
import { LocalSession } from '../../../services/shrimp/shell/local'
import { Stop } from '../../../shared/base/problem'
import { formatProblem } from '../../../shared/protocol/report'
import { literal } from '../../../shared/values/print'
import { attempt } from '../clear'
import { mutateText } from '../mutate'

const samples = [
  "t = [[item=tea 'Unit Price'=3 tags=[hot]] [item=jam 'Unit Price'=12 tags=[]]]\nt | where \"Unit Price\" > 2 and item not in [pie] | get item\n",
  'l = []; old = l\nfor i in (range 1 9):\n  if i > 7: break\n  old = l\n  l = l + [(i * 2)]\nend\n[l old (l | slice 1 -1) (l = old)]\n',
  "greet = fn name greeting='hi': '$greeting $name, $(1 + 2)\\n' end\n# a comment\ngreet Ada greeting=hello\n  | upcase\n  | split //[ ,]+//\n",
  "f = fn n:\n  if n < 2:\n    1\n  elsif n = 2:\n    throw 'two'\n  else:\n    n * (f (n - 2))\n  end\nend\ntry: [(f 25) (f 4)] catch e: e.message end\n",
  'counter = fn: n = 0; fn: n = n + 1 end end\nnext = counter\nwhile (next) < 5: nil end\nr = [db=[port=1] 2=b] | set db.port (next)\nr.db.port % 4 / 2\n',
  'dir = photos; n = 2\necho $dir/out-$(n + 1).jpg https://x.test/?q=1 007 (2026-01-31 + 1mo) (1kb * 2) ‘a’\n',
  'add = fn a x: a | append x end\n[3 1 2] | reduce add [] | map fn x: 0 - x end | sort --reverse | 5 - (_ | sum)\n',
]
const words = [
  ...'( ) [ ] [=] , : ; | = == < + - * / % . $ $( _ // a= --all 1.5 9007199254740993 2h'.split(' '),
  ...'fn if elsif else end for in while try catch break return throw and or not nil where n l'
    .split(' ')
    .flatMap((word) => [word, ` ${word} `]),
  ...['fn: ', 'if 1: ', ' | first', '# a\n', ' + 1'],
]

export const make = (random) => mutateText(random, { samples, words, longest: 100_000 })

async function run(source, hotAfter) {
  tuning.hotAfter = hotAfter
  const session = new LocalSession()
  // A changed program must not reach files, programs or the network.
  session.shell.commands.allows = ({ shape }) => worksOnData(shape) || shape.name === 'echo'
  const patience = new AbortController()
  const timer = setTimeout(() => patience.abort(new Stop('Cancelled')), 50)
  const terminal = { signal: patience.signal, show() {}, notice() {}, progress() {} }
  const { result, problem } = await attempt(async () =>
    literal(await session.run(terminal, (shell) => shell.compile(source), { whole: true })),
  )
  clearTimeout(timer)
  const text = problem ? formatProblem(problem) : result
  return { text, isAccepted: !problem, isCut: problem instanceof Stop || patience.signal.aborted }
}

export async function check(source) {
  // A glob from the root would read the whole disk.
  if (/\/\*|\*\//.test(source)) return false
  const interpreted = await run(source, Infinity)
  if (interpreted.isCut || source.length > 10_000) return interpreted.isAccepted
  const compiled = await run(source, 0)
  if (!compiled.isCut) equal(compiled.text, interpreted.text)
  return interpreted.isAccepted
}
