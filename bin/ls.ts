// List a folder as a table.

import { lstatSync, readdirSync, readlinkSync, type Stats } from 'node:fs'
import { basename, join, resolve } from 'node:path'
import type { Path, Row, ShapeDetails } from '@/shared/types'
import { isFolder } from '../shared/base/files'
import { type Units, wasWalked, withUnits } from '../shared/values/marks'
import { noteLeftOut } from './lib/files/left-out'

export const shape: ShapeDetails = {
  params: {
    all: { short: 'a', description: 'include names that start with a dot' },
    long: { short: 'l', description: 'add mode, owner, group and where a link leads' },
    shortNames: { short: 's', description: 'give names without their folder' },
    fullPaths: { short: 'f', description: 'give absolute paths' },
  },
  examples: [
    { code: 'ls' },
    { code: 'ls *.txt | get name', files: { 'a.txt': '', 'b.md': '' }, value: ['a.txt'] },
    { code: 'ls -a | where size > 3 | get name', files: { '.env': 'A=12' }, value: ['.env'] },
  ],
}

const UNITS: Units = { size: 'bytes', modified: 'date' }

const permissions = ({ mode }: Stats): string =>
  [...'rwxrwxrwx'].map((letter, i) => (mode & (0o400 >> i) ? letter : '-')).join('')

export default function (
  path: Path[] = ['.'],
  all = false,
  long = false,
  shortNames = false,
  fullPaths = false,
): Row[] {
  const row = (file: string, name: string, stats: Stats): Row => ({
    name: fullPaths ? resolve(file) : shortNames ? basename(file) : name,
    type: stats.isSymbolicLink() ? 'link' : stats.isDirectory() ? 'dir' : 'file',
    size: stats.size,
    modified: stats.mtime.toISOString(),
    ...(long && {
      mode: permissions(stats),
      owner: stats.uid,
      group: stats.gid,
      target: stats.isSymbolicLink() ? readlinkSync(file) : null,
    }),
  })
  const inside = (folder: string): Row[] =>
    readdirSync(folder).flatMap((name) => {
      const file = join(folder, name)
      const stats = (all || !name.startsWith('.')) && lstatSync(file, { throwIfNoEntry: false })
      if (stats === undefined) noteLeftOut(file)
      return stats ? [row(file, path.length > 1 ? file : name, stats)] : []
    })

  return [...new Set(path)]
    .flatMap((file) =>
      isFolder(file) && !wasWalked(path, file) ? inside(file) : [row(file, file, lstatSync(file))],
    )
    .sort((a, b) => (a.name! < b.name! ? -1 : 1))
    .map((entry) => withUnits(entry, UNITS))
}
