// The editor, used as a person would.

import { listProcesses } from '../../shared/base/processes'

export async function editing(place, tab) {
  await tab.page.locator('.editor').waitFor({ state: 'detached' })
  await tab.run(`edit ${place}`)
  await tab.page.locator('.editor .cm-focused').waitFor()
  return tab
}

/** A key at a time. Inserting a whole string would skip all that the editor does as a key is pressed. */
export const keys = (tab, text) => tab.page.keyboard.type(text)

/** The lines that are in view. */
export const code = async (tab) => (await tab.page.locator('.editor .cm-line').allTextContents()).join('\n')

export async function save(tab, note) {
  await tab.press('Control+s')
  await tab.page.locator('.note > span').filter({ hasText: note }).waitFor()
}

export const languageServersOf = (pid) =>
  listProcesses().filter(({ parent, command }) => parent === pid && command.includes('--lsp'))

export const languageServers = async (fleet) => languageServersOf(await fleet.pidOf('shrimp'))
