// There is no terminal behind `run`. This turns away the programs that are no use without one.

import { basename } from 'node:path'

const FULL_SCREEN =
  /^(?:n?vim?|nano|pico|emacs|micro|hx|[hb]?top|mc|ncdu|tmux|screen|watch|tig|lazygit|nmtui|raspi-config)$/
/** With no arguments and no input, these wait at a prompt. */
const PROMPTS =
  /^(?:(?:ba|da|z|fi)?sh|python[\d.]*|node|deno|irb|lua[\d.]*|sqlite3|psql|mysql|redis-cli|bc|less|more)$/
/** How those first ones are asked to print something and end. */
const BATCH = /^(?:--version|--help|--batch|-[hvV]|-b\w*|-es|ls|list-\w+|nonint)$/

export const NO_TERMINAL =
  'Programs have no terminal here. Give it arguments or a pipe instead, or use it over ssh.'

export function wantsTerminal(program: string, args: string[], hasInput: boolean): boolean {
  const name = basename(program)
  if (FULL_SCREEN.test(name)) return !args.some((arg) => BATCH.test(arg))
  return !hasInput && (args.length === 0 ? PROMPTS.test(name) : name === 'bun' && args.join() === 'repl')
}

/** How other programs say it as they fail. */
export const missesTerminal = (line: string): boolean =>
  /\btty\b|\bterminal\b|inappropriate ioctl/i.test(line)

/** These keep programs from starting a pager, an editor or a prompt for a password. */
export const WITHOUT_TERMINAL = {
  TERM: 'dumb',
  PAGER: 'cat',
  GIT_PAGER: 'cat',
  EDITOR: 'false',
  VISUAL: 'false',
  GIT_EDITOR:
    'echo "There is no terminal for an editor. Give the text with -m, or use --no-edit." >&2; false',
  GIT_TERMINAL_PROMPT: '0',
  // Python holds its output back when that goes to a pipe.
  PYTHONUNBUFFERED: '1',
}
