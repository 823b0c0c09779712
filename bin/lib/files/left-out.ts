import { basename } from 'node:path'
import { notice } from '@/terminal'

/** For a file that its folder lists and that is then not found. Most were just removed, which is no news. */
export function noteLeftOut(path: string): void {
  if (basename(path).includes('\ufffd'))
    notice(`Left out ${path}: its name is not UTF-8. Rename it on the host.`)
}
