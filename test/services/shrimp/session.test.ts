import { expect, test } from 'bun:test'
import { RunnerProcess } from '../../../services/shrimp/supervisor/runners'
import { SupervisedSession } from '../../../services/shrimp/supervisor/session'
import { freshState } from '../../../shared/fleet/sessions'
import { until } from '../../support/wait'

test('a line is answered though its runner dies while Redis is marking it as started', async () => {
  const context = { bus: { redis: { status: 'ready', defineCommand() {} } } }
  const session = new SupervisedSession('s', context, { takeRunner: () => new RunnerProcess() })
  const answers = []
  Object.assign(session.store, {
    snapshot: async () => ({ state: freshState() }),
    variables: async () => ({}),
    async write({ starts, events }) {
      answers.push(...events.filter(({ type }) => type === 'output').map(({ data }) => data.status))
      if (!starts || !session.runner) return
      session.runner.kill()
      await until(() => !session.runner.isAlive)
    },
  })
  for (const id of ['1', '2']) session.accept({ entry: id, request: { type: 'input', id, data: '1' } })
  await until(() => answers.length === 2).finally(() => session.dropRunner())
  expect(answers).toEqual(['ok', 'ok'])
})
