// What the user has dropped or picked, as a list of files and folders to upload.

import { Problem } from '../../../../shared/base/problem'
import { plural } from '../../../../shared/values/print'

/** Each is a request and a write to the SD card. A folder with more is usually one with node_modules in it. */
export const MAX_FOLDER_ITEMS = 20_000

/** `path` starts with the folder's own name. An item with no file is a folder. */
export type Item = { path: string; file?: File }
export type Folder = { name: string; items(): Promise<Item[]> }
export type Source = File | Folder

function withinLimit(items: Item[]): Item[] {
  if (items.length <= MAX_FOLDER_ITEMS) return items
  throw new Problem(
    `Nothing was uploaded: the folder holds more than ${plural(MAX_FOLDER_ITEMS, 'file')}. Is node_modules in it?`,
  )
}

async function walk(entry: FileSystemEntry, path: string, items: Item[]): Promise<Item[]> {
  const file = entry.isFile
    ? await new Promise<File>((done, fail) => (entry as FileSystemFileEntry).file(done, fail))
    : undefined
  items.push({ path, file })
  withinLimit(items)
  if (file) return items
  const reader = (entry as FileSystemDirectoryEntry).createReader()
  // A reader gives a hundred entries at a time, and then none.
  const read = (): Promise<FileSystemEntry[]> => new Promise((done, fail) => reader.readEntries(done, fail))
  for (let some = await read(); some.length > 0; some = await read())
    for (const child of some) await walk(child, `${path}/${child.name}`, items)
  return items
}

/** Must be called during the drop event, after which the browser empties `items`. */
export function dropped({ items }: DataTransfer): Source[] {
  return [...items].flatMap((item): Source | Source[] => {
    const entry = item.webkitGetAsEntry()
    if (entry?.isDirectory) return { name: entry.name, items: () => walk(entry, entry.name, []) }
    return item.getAsFile() ?? []
  })
}

export function picked(files: File[]): Source[] {
  const [name] = files[0]?.webkitRelativePath.split('/') ?? []
  if (!name) return files
  return [
    { name, items: async () => withinLimit(files.map((file) => ({ path: file.webkitRelativePath, file }))) },
  ]
}
