// Read or set the session's note.
import { sessionGet, sessionSet } from '@/session'

export default function (text?: string) {
  if (text) sessionSet('note', { text })
  return (sessionGet('note') as { text: string }).text
}
