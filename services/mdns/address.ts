// Under Compose only this service sees the host's network. Caddy needs the address, for its certificate there.

import { readFile } from 'node:fs/promises'
import { writeAtomic } from '../../shared/base/files'
import { lanNetworks } from '../../shared/base/lan'
import { ifMissing } from '../../shared/base/problem'
import { statePath } from '../../shared/config/paths'

/** A change restarts Caddy, so the address is kept while it is one of ours, and while there is no other. */
export async function noteAddress(): Promise<void> {
  const file = statePath('mdns', 'address')
  const noted = await readFile(file, 'utf8').catch(ifMissing)
  const own = lanNetworks().map(({ address }) => address)
  const wanted = own.find((address) => address === noted) ?? own[0] ?? noted ?? '127.0.0.1'
  if (wanted !== noted) await writeAtomic(file, wanted, 0o640)
}
