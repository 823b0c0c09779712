import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { INSTALL_DIR } from '../../shared/config/config'

export const PAGES = [
  'README.md',
  ...readdirSync(join(INSTALL_DIR, 'docs')).flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : [])),
]

export const readPage = (page) => readFileSync(join(INSTALL_DIR, page), 'utf8')

export const blocksOf = (page) =>
  [...readPage(page).matchAll(/^```(.*)\n([\s\S]*?)^```$/gm)].map(([, info, code]) => ({ info, code }))

/** The code blocks that name a file after their language, by that path. */
export const filesOf = (page) =>
  Object.fromEntries(
    blocksOf(page).flatMap(({ info, code }) => (info.includes(' ') ? [[info.split(' ')[1], code]] : [])),
  )
