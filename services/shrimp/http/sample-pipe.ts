// Run as a script: prints the column names that the start of a pipe gives, as JSON, for Tab completion. It has
// the session's variables and folder, but changes neither, and can call only commands that just read.

import { preferForOomKill } from '../../../shared/base/processes'
import type { CommandFile } from '../../../shared/commands/catalog'
import { connectRedis, persistently } from '../../../shared/fleet/redis'
import { SessionStore } from '../../../shared/fleet/sessions'
import { MAX_SHOWN } from '../../../shared/shell/view'
import { Stream } from '../../../shared/values/stream'
import { columnsOf, isRow, type Value } from '../../../shared/values/value'
import { VariableSaver } from '../runner/variable-saver'
import { LocalSession } from '../shell/local'

/** Tab must never change anything or reach the network, so a command is refused unless it is named here. */
const READ_ONLY = new Set(
  `ls open cat echo lines split from to first last head tail skip where grep select get set map flatten append
  sort reverse uniq group-by keys values range length sum min max average number trim replace upcase downcase
  round reject rename merge join-with parse slice enumerate default date exists
  projects apps ps vars commands help games`.split(/\s+/),
)
const SAMPLE_ROWS = 50

preferForOomKill()
const { source, session }: { source: string; session: string } = await Bun.stdin.json()
const redis = connectRedis('shrimp')
const store = new SessionStore(redis, session)
const [{ state }, variables] = await persistently(redis, () =>
  Promise.all([store.snapshot(), store.variables()]),
)
process.env.NOSE_PROJECT = state.project
process.chdir(state.cwd)

const local = new LocalSession()
const { shell } = local
shell.commands.allows = ({ shape, isBuiltIn }: CommandFile): boolean => isBuiltIn && READ_ONLY.has(shape.name)

async function sample(): Promise<Value[]> {
  new VariableSaver(shell).restore(variables)
  const rows: Value[] = []
  await shell.run(shell.compile(source), async (result) => {
    if (!(result instanceof Stream)) rows.push(...[result as Value].flat().slice(0, SAMPLE_ROWS))
    else rows.push(...(await result.take(SAMPLE_ROWS).toList()))
    return null
  })
  return rows
}

const silent = {
  show() {},
  notice() {},
  progress() {},
  ask: async () => '',
  signal: new AbortController().signal,
}
const rows = await local.within(silent, sample)
await Bun.write(Bun.stdout, JSON.stringify(columnsOf(rows.filter(isRow)).slice(0, MAX_SHOWN.rows)))
process.exit()
