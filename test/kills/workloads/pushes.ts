// Pushes by the real git. Each is deployed whole or not at all, and one that succeeded is live.

import { deepEqual, equal, ok } from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { Laptop, remoteOf } from '../../support/git'
import { once, replyTo } from '../http'
import { DONE } from '../storm'

const version = (n) => ({
  'index.ts': `import { part } from './lib/part'\nexport default () => '${n} ' + part\n`,
  'lib/part.ts': `export const part = ${n}\n`,
  'pub/version.txt': `${n}\n`,
})

export async function pushes(fleet) {
  const laptop = await Laptop.with(remoteOf(fleet, 'pushed', fleet.token), version(0))
  await laptop.push()
  const commits = [await laptop.must('rev-parse', 'HEAD')]
  let acknowledged = 0

  function expectFiles(n) {
    const read = (name) => [name, readFileSync(`${fleet.dir}/pushed/${name}`, 'utf8')]
    deepEqual(Object.fromEntries(Object.keys(version(n)).map(read)), version(n))
  }

  /** After a push that failed, the branch says which version must be there. */
  async function checkBranch() {
    const { code, output } = await laptop.git(['ls-remote', laptop.url, 'main'])
    if (code !== 0) return
    const n = commits.indexOf(output.split('\t')[0])
    ok(n >= acknowledged, `The branch is at version ${n} (${output}), but ${acknowledged} was acknowledged`)
    expectFiles(n)
  }

  async function step(n) {
    await laptop.commit(version(n))
    commits.push(await laptop.must('rev-parse', 'HEAD'))
    const { code, said } = await laptop.git(['push', laptop.url, 'HEAD'])
    if (code !== 0) return checkBranch().then(() => said)
    acknowledged = n
    expectFiles(n)
    const { status, text } = await replyTo(fleet.app('pushed', '/', once()))
    if (status === 200) equal(text, `${n} ${n}`, `Version ${n} was pushed, but the app says: ${text}`)
    return DONE
  }
  return { name: 'pushes', pauseMs: 1000, step }
}
