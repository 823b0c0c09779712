// A player for the owner: its code, its saves and its screenshots come from the Pi, and go to it.

import { Problem } from '../../../../shared/base/problem'
import { LABEL_FILE } from '../../../../shared/games/host'
import { Player, type Setting } from '../../../../shared/games/player/player'
import { Saves } from '../../../../shared/games/player/saves'
import type { Game } from '../../../../shared/games/types'
import { api, token } from '../api'
import { type BundledCode, fetchBundle, importBundle } from '../bundles'
import { shortPath, state } from '../state'

export type OwnersPlayer = {
  player: Player
  /** Plays the code as it is now, unless that is playing already. */
  load(options?: { bundle?: BundledCode; isRestart?: boolean }): Promise<void>
}

async function keepLabel(png: Blob, project: string): Promise<string> {
  const path = `${state.session.NOSE_DIR}/${project}/${LABEL_FILE}`
  const response = await fetch(`/api/files/file?${new URLSearchParams({ path, force: '1' })}`, {
    method: 'PUT',
    headers: { authorization: `Bearer ${token()}` },
    body: png,
  }).catch(() => undefined)
  if (response?.ok) return `Saved ${shortPath(path)}, for pack to put on the cartridge`
  const { error = 'NOSE Pluto is not answering' } = (await response?.json().catch(() => undefined)) ?? {}
  throw new Problem(`The screenshot was not saved: ${error}`)
}

export async function ownersPlayer(
  project: string,
  setting: Omit<Setting, 'saves' | 'keep'>,
): Promise<OwnersPlayer> {
  const query = { game: setting.name }
  const saves = new Saves(await api<object>('files/saves', { query }), (body) =>
    api('files/saves', { method: 'PUT', query, body }),
  )
  let playing: BundledCode | undefined
  /** The last load's error is on show. Other messages outlast a save that changes nothing. */
  let hasFailed = false
  const keep = async (png: Blob): Promise<string | undefined> =>
    playing?.project ? keepLabel(png, playing.project) : undefined
  const player = new Player({ ...setting, saves, keep })

  async function load({ bundle, isRestart }: Parameters<OwnersPlayer['load']>[0] = {}): Promise<void> {
    let next = playing
    await player
      .load(async () => {
        const found = bundle ?? (await fetchBundle(setting.name, project))
        next = found
        const isSame = found.code === playing?.code && player.isRunning && !isRestart
        if (!isSame || hasFailed) player.say()
        hasFailed = false
        return isSame ? undefined : () => importBundle<Game>(found)
      })
      .catch((error) => {
        hasFailed = true
        throw error
      })
    playing = next
  }
  return { player, load }
}
