// Use everything that @/ offers a command.
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { Hono } from 'hono'
import { commandPath, commands } from '@/commands'
import { DEFAULT_PROJECT, NOSE_BIN, NOSE_DIR, NOSE_ROOT_BIN } from '@/config'
import { dataPath, projectBin, projectName } from '@/project'
import { sessionGet, sessionSet } from '@/session'
import { getState, setState } from '@/state'
import { cancelSignal } from '@/terminal'
import { motto } from '../lib/motto'

export default async function () {
  sessionSet('colour', ['light', 'blue'])
  sessionSet('cwd', 'lib')
  const cwd = sessionGet('cwd')
  sessionSet('project', 'kit')
  sessionGet('ws').send({ type: 'kit:object', data: 1 })
  sessionGet().ws.send('{"type": "kit:text", "data": 2}')
  setState('from', { the: 'command' })
  setState('gone', 1)
  setState('gone', undefined)
  await Bun.write(dataPath('shared.txt'), 'written by the command')
  const { name, type, help, usage } = (await commands()).params!
  return {
    config: [DEFAULT_PROJECT, NOSE_DIR, NOSE_ROOT_BIN, existsSync(join(NOSE_BIN, 'ls.ts'))],
    project: [projectName(), projectBin(), projectBin('root')],
    commands: [{ name, type, help, usage }, commandPath('params'), commandPath('no-such') === undefined],
    session: [sessionGet('sessionId'), typeof sessionGet('taskId'), sessionGet('project'), cwd, sessionGet('colour')],
    state: [getState('from'), getState('gone') === undefined],
    cancelled: cancelSignal().aborted,
    env: [process.env.GREETING, process.env.TOKEN],
    child: await Bun.$`printenv TOKEN`.text(),
    hono: await (await new Hono().get('/', (c) => c.text(motto)).request('/')).text(),
  }
}
