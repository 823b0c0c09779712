type Options = {
  cwd?: string
  env?: Record<string, string | undefined>
  input?: string
  timeout?: number
  signal?: AbortSignal
}

export type Ran = { output: string; errors: string; code: number }

/** Runs a program to its end, with no shell. */
export async function run(command: string[], { input, ...options }: Options = {}): Promise<Ran> {
  const child = Bun.spawn(command, {
    ...options,
    stdin: input ? Buffer.from(input) : 'ignore',
    stderr: 'pipe',
  })
  const [output, errors, code] = await Promise.all([
    new Response(child.stdout).text(),
    new Response(child.stderr).text(),
    child.exited,
  ])
  return { output, errors, code }
}

/** The longest line that is buffered, so that output with no line breaks cannot fill memory. */
const MAX_LINE = 8000

/** Calls `visit` with each line that a process prints. Longer lines than `MAX_LINE` come in pieces. */
export async function eachLine(
  stream: ReadableStream<Uint8Array>,
  visit: (line: string) => void,
): Promise<void> {
  const decoder = new TextDecoder()
  let rest = ''
  for await (const chunk of stream) {
    const lines = (rest + decoder.decode(chunk, { stream: true })).split(/\r?\n/)
    rest = lines.at(-1)!.length > MAX_LINE ? '' : lines.pop()!
    for (const line of lines) visit(line)
  }
  if (rest) visit(rest)
}
