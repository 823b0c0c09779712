// Runs one of the project's scripts on Bun, from a machine that may have only Node.

import { startBun } from './bootstrap.mjs'

const [script, ...args] = process.argv.slice(2)
process.exit(await startBun(script, args).exited)
