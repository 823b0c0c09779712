// Saves and uploads. The file is always one whole version, and never older than the last that was acknowledged.

import { ok } from 'node:assert/strict'
import { readFileSync, writeFileSync } from 'node:fs'
import { scratch } from '../../support/scratch'
import { asOwner, curl } from '../http'
import { DONE } from '../storm'

const version = (n) => `${String(n).padStart(9)}\n`.repeat(30_000)

/** `bodyOf` makes the request's body from the file's text. */
function writing(fleet, name, route, bodyOf) {
  fleet.write({ [`desk/${name}.txt`]: version(0) })
  const [path, body] = [`${fleet.dir}/desk/${name}.txt`, `${scratch()}/body`]
  const url = `${fleet.url}/api/files/${route}?${new URLSearchParams({ path, force: '1' })}`
  let acknowledged = 0

  function check() {
    const text = readFileSync(path, 'utf8')
    const found = Number.parseInt(text, 10)
    ok(text === version(found), `The file is not whole: it has ${text.length} bytes of version ${found}`)
    ok(found >= acknowledged, `The file is version ${found}, but ${acknowledged} was acknowledged`)
  }

  async function step(n) {
    check()
    writeFileSync(body, bodyOf(version(n)))
    const complaint = await curl(...asOwner(fleet), '--limit-rate', '500k', '-T', body, url)
    if (!complaint) acknowledged = n
    check()
    return complaint ?? DONE
  }
  return { name, pauseMs: 200, step }
}

export const saves = (fleet) => writing(fleet, 'saves', 'text', (text) => JSON.stringify({ text }))
export const uploads = (fleet) => writing(fleet, 'uploads', 'file', (text) => text)
