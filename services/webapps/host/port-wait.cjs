// An app may start a server for metrics or administration before its own. Visitors must not get that one.
// This is CommonJS, because Node loads it too.

const { readFileSync } = require('node:fs')

const WAIT_MS = 3000
const READS_PORT = /\benv(?:\.PORT\b|\[['"]PORT['"]\])|\bPORT\b[^{}]*\}\s*=\s*(?:process|Bun)\.env\b/

/** How long a server on another port waits for one on PORT, before it is taken for the app. */
exports.portWaitMs = (entry) => {
  try {
    return READS_PORT.test(readFileSync(require.resolve(entry), 'utf8')) ? WAIT_MS : 0
  } catch {
    return 0
  }
}
