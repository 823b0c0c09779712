// List who has signed the guestbook.

import { type Entry, entries } from '../book'

export default function (): Entry[] {
  return entries()
}
