// A player for a page outside the terminal. It needs nothing from the Pi, and saves on the device.

import './player.css'
import { messageOf } from '../../base/problem'
import type { Game } from '../types'
import { Player, type Setting } from './player'
import { Saves } from './saves'

const VERSION = 1

/** Where the browser refuses storage, saves last until the page is closed. */
function savesOnDevice(name: string): Saves {
  const key = `nose game ${name}`
  let saved = {}
  try {
    saved = JSON.parse(localStorage.getItem(key) ?? '{}').saved ?? {}
  } catch {}
  const store = async (values: object): Promise<void> => {
    try {
      localStorage.setItem(key, JSON.stringify({ version: VERSION, saved: values }))
    } catch (error) {
      console.warn(`${name} could not save: ${messageOf(error)}`)
    }
  }
  // With no delay, since a tab may be closed at any moment.
  return new Saves(saved, store, 0)
}

export function playOnDevice(
  importGame: () => Promise<Game>,
  setting: Pick<Setting, 'name' | 'isInline' | 'leave'>,
): Player {
  const failed = (error: unknown): void => player.say(`${setting.name} has stopped: ${messageOf(error)}`)
  const explain = async (error: unknown): Promise<string> => {
    console.error(error)
    return messageOf(error)
  }
  const player = new Player({ ...setting, saves: savesOnDevice(setting.name), failed })
  player.load(async () => async () => ({ module: await importGame(), explain })).catch(failed)
  return player
}
