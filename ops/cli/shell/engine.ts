import type { Task } from '../../../shared/shell/task'

/** Where the lines of `nose shell` run. */
export type Engine = {
  /** Prints what the line shows, or its error. Gives whether it succeeded. */
  run(source: string, ask: Task['ask'], remember: boolean): Promise<boolean>
  cancel(): void
  /** What the prompt shows. */
  place(): string
  commands(): string[]
  variables(): string[]
  /** The names in a folder that have this start, with a slash after those of folders. */
  names(folder: string, start: string): Promise<string[]>
  history(): Promise<string[]>
  close(): Promise<void>
}
