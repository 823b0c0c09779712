// Removes messages that were sent twice. Try it now with: jobs run=tidy

import { db } from '../book'

export const schedule = '0 3 * * *'

export default function (): void {
  const { changes } = db.run(
    'DELETE FROM entries WHERE id NOT IN (SELECT min(id) FROM entries GROUP BY name, message)',
  )
  console.log(`Removed ${changes} repeats`)
}
