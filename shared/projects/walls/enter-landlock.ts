// Run as a script: restricts itself with Landlock, and then becomes the command. Landlock binds only the
// thread that asks, and Bun has several, so the restriction holds for a whole process only after an exec.

import { dlopen, ptr } from 'bun:ffi'
import { openSync, readFileSync, statSync } from 'node:fs'
import { type Entry, PASSED } from './landlock'

/** The same numbers on x86-64 and arm64. */
const CALLS = { createRuleset: 444, addRule: 445, restrictSelf: 446 }
const [PR_SET_NO_NEW_PRIVS, F_SETFD, O_PATH] = [38, 2, 0o10000000]
/** Execute, read a file, and list a folder. */
const READ = 0b1101n
/** Execute, write, read and truncate: all that a rule on a single file may name. */
const ON_A_FILE = 0b100_0000_0000_0111n
/** Signals and abstract sockets stay within the wall. */
const SCOPES = 0b11n

const { symbols: libc } = dlopen('libc.so.6', {
  syscall: { args: ['i64', 'i64', 'i64', 'i64', 'i64'], returns: 'i32' },
  prctl: { args: ['i32', 'i64', 'i64', 'i64', 'i64'], returns: 'i32' },
  fcntl: { args: ['i32', 'i32', 'i32'], returns: 'i32' },
  execve: { args: ['ptr', 'ptr', 'ptr'], returns: 'i32' },
})

function must(result: number, step: string): number {
  if (result >= 0) return result
  console.error(`The wall could not be raised: ${step} failed`)
  process.exit(126)
}

function restrict({ read, write }: Entry): void {
  const version = must(libc.syscall(CALLS.createRuleset, 0, 0, 1, 0), 'Landlock')
  // Version 2 added moving between folders, and version 3 truncating.
  const all = (1n << BigInt(12 + Math.min(version, 3))) - 1n
  const handled = BigUint64Array.of(all, 0n, version >= 6 ? SCOPES : 0n)
  const ruleset = must(libc.syscall(CALLS.createRuleset, ptr(handled), handled.byteLength, 0, 0), 'a ruleset')
  for (const path of [...read, ...write]) {
    const rights = (write.includes(path) ? all : READ) & (statSync(path).isDirectory() ? all : ON_A_FILE)
    const rule = BigUint64Array.of(rights, BigInt(openSync(path, O_PATH)))
    must(libc.syscall(CALLS.addRule, ruleset, 1, ptr(rule), 0), `the rule for ${path}`)
  }
  must(libc.prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0), 'prctl')
  must(libc.syscall(CALLS.restrictSelf, ruleset, 0, 0, 0), 'Landlock')
}

const entry: Entry = JSON.parse(process.argv[2]!)
// Bun hides the variables of its channel to the parent, and marks that channel to be closed by an exec.
const variables = readFileSync('/proc/self/environ', 'utf8')
  .split('\0')
  .flatMap((pair) =>
    pair.startsWith(PASSED) ? pair.slice(PASSED.length) : pair.startsWith('NODE_CHANNEL_') ? pair : [],
  )
const channel = variables.find((pair) => pair.startsWith('NODE_CHANNEL_FD='))?.split('=')[1]
if (channel) libc.fcntl(Number(channel), F_SETFD, 0)

const [args, env] = [entry.command, variables].map((texts) => texts.map((text) => Buffer.from(`${text}\0`)))
const pointers = (texts: Buffer[]): BigUint64Array =>
  BigUint64Array.of(...texts.map((text) => BigInt(ptr(text))), 0n)
process.chdir(entry.cwd)
restrict(entry)
must(libc.execve(args![0]!, pointers(args!), pointers(env!)), entry.command[0]!)
