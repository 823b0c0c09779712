// A built-in command that works on values is a model for a user's own, so a copy of it must run.

import { expect, test } from 'bun:test'
import { readFileSync } from 'node:fs'
import { basename } from 'node:path'
import { allCommands } from '../../shared/commands/catalog'
import { useFleet } from '../support/fleet'
import { scratch } from '../support/scratch'

/** These take a pipe too, but their work is with the machine's files, secrets and programs. */
const NOT_ON_VALUES = ['bun', 'cat', 'git', 'run', 'save', 'secret']

const fleet = useFleet()
const onValues = allCommands('root').filter(
  ({ shape }) => (shape.input || shape.name === 'range') && !NOT_ON_VALUES.includes(shape.name),
)

test('the list has the commands that people copy', () =>
  expect(onValues.map(({ shape }) => shape.name)).toEqual(
    expect.arrayContaining(['sort', 'select', 'uniq', 'get', 'head', 'grep', 'from', 'chart']),
  ))

for (const { file, shape } of onValues) {
  test(`a copy of ${shape.name} gives what the built-in gives`, async () => {
    const results = async (project) => {
      const found = []
      for (const { code, files } of shape.examples) {
        await fleet.tab.value(`project ${project}; cd ${scratch(files)}`)
        found.push(await fleet.tab.value(code))
      }
      return found
    }
    fleet.write({ [`copies/bin/${basename(file)}`]: readFileSync(file, 'utf8') })
    const original = await results('root')
    expect(await results('copies')).toEqual(original)
    expect(await fleet.tab.text(`which ${shape.name}`)).toContain('/copies/bin/')
  })
}

test('a Problem from a command is shown as it is, and commands() takes a project', async () => {
  fleet.write({
    'other/bin/only-there.ts': 'export default () => 1',
    'root/bin/has.ts': `import { commands } from '@/commands'
      export default async (project?: string) => 'only-there' in (await commands(project))`,
    'root/bin/refuse.ts': `import { Problem } from '@/problem'
      export default () => { throw new Problem('No tea', 'Try coffee.') }`,
  })
  expect(await fleet.tab.value('project root; [(has) (has other)]')).toEqual([false, true])
  expect((await fleet.tab.run('has nowhere')).output).toContain('There is no project named nowhere')
  expect((await fleet.tab.run('refuse')).report).toMatchObject({ message: 'No tea', hint: 'Try coffee.' })
})

test('a notice is shown in the terminal, and is no part of the result', async () => {
  const code = `open ${scratch({ 'a.csv': 'k,v\na,1\nb,2\nTotal,3\n' })}/a.csv | length`
  const { id, result } = fleet.tab.start(code)
  expect((await result).output).toBe('2')
  expect(fleet.tab.streamed(id).join()).toContain('totals the other rows')
})
