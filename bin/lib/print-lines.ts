import { print } from '@/terminal'

/** A script that prints without end must not fill the runner's memory. */
const MAX_LINES = 5000

/** Gives a function that shows each line of a script's output, up to the limit. */
export function printLines(): (line: string) => void {
  let lines = 0
  return (line) => {
    if (++lines <= MAX_LINES)
      print(lines < MAX_LINES ? line : '… and more, which is not shown').catch(() => {})
  }
}
