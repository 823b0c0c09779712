// A laptop with the real git client.

import { run } from '../../shared/base/run'
import { scratch, writeFiles } from './scratch'

const ENV = {
  PATH: process.env.PATH,
  GIT_CONFIG_GLOBAL: '/dev/null',
  GIT_CONFIG_NOSYSTEM: '1',
  GIT_TERMINAL_PROMPT: '0',
  GIT_AUTHOR_NAME: 'Ada',
  GIT_AUTHOR_EMAIL: 'ada@example.com',
  GIT_COMMITTER_NAME: 'Ada',
  GIT_COMMITTER_EMAIL: 'ada@example.com',
}

export const remoteOf = (fleet, name, password = fleet.env.NOSE_PASSWORD) =>
  `${fleet.url.replace('//', `//me:${encodeURIComponent(password)}@`)}/git/${name}.git`

export class Laptop {
  folder = scratch()

  constructor(public url) {}

  /** A new repository, with one commit of these files. */
  static async with(url, files, branch = 'main') {
    const laptop = new Laptop(url)
    await laptop.must('init', '-q', '-b', branch)
    return laptop.commit(files)
  }

  static async cloning(url) {
    const laptop = new Laptop(url)
    await laptop.must('clone', '-q', url, '.')
    return laptop
  }

  async git(args, options = {}) {
    const { output, errors, code } = await run(['git', ...args], { cwd: this.folder, env: ENV, ...options })
    return { code, output: output.trim(), said: errors.replace(/ +$/gm, '') }
  }

  async must(...args) {
    const { code, output, said } = await this.git(args)
    if (code !== 0) throw new Error(`git ${args[0]}: ${said}`)
    return output || said
  }

  async commit(files = {}, message = 'Change it') {
    writeFiles(this.folder, files)
    await this.must('add', '-A')
    await this.must('commit', '-q', '--allow-empty', '-m', message)
    return this
  }

  /** Gives what the pusher sees. */
  push(...args) {
    return this.must('push', this.url, ...(args.length ? args : ['HEAD']))
  }

  /** The same, of a push that must fail. */
  async refused(...args) {
    const { code, said } = await this.git(['push', this.url, ...(args.length ? args : ['HEAD'])])
    if (code === 0) throw new Error(`The push was accepted: ${said}`)
    return said
  }

  pull(branch = 'main') {
    return this.must('pull', '-q', '--rebase', this.url, branch)
  }

  async files() {
    return (await this.must('ls-files', '-z')).split('\0').filter(Boolean)
  }
}

export const appSaying = (text) => ({ 'index.ts': `export default () => ${JSON.stringify(text)}\n` })
