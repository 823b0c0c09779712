import { chmodSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'

// In /tmp itself, because sockets need short paths.
const root = realpathSync(mkdtempSync('/tmp/nose-'))
chmodSync(root, 0o755)
let count = 0

export function writeFiles(folder, files = {}) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true })
    writeFileSync(join(folder, name), content)
  }
  return folder
}

export function scratch(files = {}) {
  const folder = join(root, String(count++))
  mkdirSync(folder)
  return writeFiles(folder, files)
}

export const removeScratch = () => rmSync(root, { recursive: true, force: true })
