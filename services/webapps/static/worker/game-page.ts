// Our own scripts for a game's page. They hold nothing of any project.

import { join } from 'node:path'
import { addStyles } from './bundle'

async function script(name: string): Promise<string> {
  const entry = join(import.meta.dir, '../../games/client', name)
  const { outputs } = await Bun.build({ entrypoints: [entry], target: 'browser', minify: true })
  const textOf = async (ending: string): Promise<string> =>
    (await outputs.find(({ path }) => path.endsWith(ending))?.text()) ?? ''
  const styles = await textOf('.css')
  return (styles && addStyles(styles)) + (await textOf('.js'))
}

export const gamePage = async (_: { site: { project: string } }): Promise<Record<string, string>> => ({
  '/player.js': await script('page.ts'),
  '/offline.js': await script('offline.ts'),
})
